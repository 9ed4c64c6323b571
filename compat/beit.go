package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
)

// BeIT is the C# client BeITMemcached. It has no weights or failover. A node's
// name is the host string exactly as configured, with any spaces around it.
type BeIT struct{}

var beIT = profile.Describe("beit", (*BeIT).settings)

func (*BeIT) settings(set *settings) {
	set.Refused("KeyPrefix", profile.UnhashedPrefix)
}

// New implements [chash.Strategy].
func (BeIT) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Unweighted("BeITMemcached", nodes)
	if err != nil {
		return nil, err
	}
	labels := profile.Numbered(b.InOrder(), profile.Names(b), "-", profile.Each(250))
	return profile.New(b, profile.MixedFNV, profile.Ceiling(profile.Points(profile.MixedFNV, labels))), nil
}
