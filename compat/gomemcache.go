package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// Gomemcache is the ServerList of bradfitz/gomemcache. A weight stands for a
// server that is listed so many times in a row. It does not fail over.
type Gomemcache struct{}

var gomemcache = profile.Describe[Gomemcache]("gomemcache", nil, family{ByPosition: true})

// New implements [chash.Strategy].
func (Gomemcache) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Nodes(nodes, ring.MaxBuckets)
	if err != nil {
		return nil, err
	}
	buffered := func(key string) uint32 { return hashes.CRC32(key[:min(len(key), 256)]) }
	return profile.New(b, profile.Hashing(buffered), profile.Modulo(b.InOrder(), b.Weight)), nil
}
