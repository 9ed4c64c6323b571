package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
)

// Memjs is the npm package memjs 1.3.2. Only the order of the nodes matters, and
// it has no weights.
type Memjs struct {
	Failover bool // a dead server's keys go to the next in the list
}

var memjs = profile.Describe("memjs", (*Memjs).settings, family{ByPosition: true})

func (s *Memjs) settings(set *settings) {
	set.Bool("failover", &s.Failover)
}

// New implements [chash.Strategy].
func (s Memjs) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Unweighted("memjs", nodes)
	if err != nil {
		return nil, err
	}
	absolute := func(key string) uint32 { return magnitude(hashes.JavaNative(key)) }
	l := profile.New(b, profile.Hashing(absolute), profile.Modulo(b.InOrder(), profile.Each(1)))
	l.ThenInOrder = s.Failover
	return l, nil
}
