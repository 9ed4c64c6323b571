package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// PHPMhash is the widely copied PHP recipe built on a function called mhash. It
// has no weights or failover.
type PHPMhash struct {
	// Mode is ModeModulo (the default), or ModeConsistent for the ring of one
	// point a node. That follows the recipe's description: its published code
	// sends nearly every key to one server.
	Mode Mode
}

var phpMhash = profile.Describe("php-mhash", (*PHPMhash).settings,
	family{ByPosition: true},
	family{Axes: axes{profile.Is("locator", "ring")}},
)

func (s *PHPMhash) settings(set *settings) {
	setting.OneOf(set, "locator", &s.Mode,
		map[string]Mode{"modulo": ModeModulo, "ring": ModeConsistent})
}

// New implements [chash.Strategy].
func (s PHPMhash) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeModulo, ModeConsistent)
	b, err := o.Unweighted("php-mhash", nodes)
	if err != nil {
		return nil, err
	}
	placement := profile.Modulo(b.InOrder(), profile.Each(1))
	if s.Mode == ModeConsistent {
		points := make([]uint32, len(nodes))
		for i, n := range nodes {
			points[i] = hashes.Mhash(profile.MD5.Sum(n.Name))
		}
		placement = profile.Ceiling(ring.OnePointEach(b.InOrder(), points))
	}
	return profile.New(b, profile.MD5, placement.After(hashes.Mhash)), nil
}
