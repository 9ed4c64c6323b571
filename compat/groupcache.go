package compat

import (
	"cmp"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
)

// Groupcache is the HTTPPool of golang/groupcache. A node's name is the peer's
// base URL. It has no weights or failover.
type Groupcache struct {
	Replicas int // points for each node; 0 means 50
}

var groupcache = profile.Describe("groupcache", (*Groupcache).settings)

func (s *Groupcache) settings(set *settings) {
	set.Count("Replicas", &s.Replicas)
}

// New implements [chash.Strategy].
func (s Groupcache) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Count("Replicas", &s.Replicas, 50)
	b, err := o.Unweighted("groupcache", nodes)
	if err := cmp.Or(err, profile.Fits(b, s.Replicas, ring.MaxPoints)); err != nil {
		return nil, err
	}
	labels := profile.NumberFirst(profile.LastFirst(b), profile.Names(b), "", profile.Each(s.Replicas))
	return profile.New(b, profile.CRC32, profile.Ceiling(profile.Points(profile.CRC32, labels))), nil
}
