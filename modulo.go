package chash

import (
	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// Modulo gives a key to bucket hash(key) mod total weight. Each node holds as
// many buckets in a row as its weight.
//
// It balances perfectly and is as fast as the hash, but it is not consistent:
// almost any change to the list, or to its order, moves most keys.
type Modulo struct {
	Hash Hash // nil means XXHash
}

// New implements [Strategy]. The weights may add up to 2^31-1.
func (s Modulo) New(nodes []Node) (Locator, error) {
	l := new(moduloLocator)
	if err := l.fill(nodes, s.Hash, l.IndexHash); err != nil {
		return nil, err
	}
	return l, nil
}

type moduloLocator struct{ bucketList }

func (l *moduloLocator) bucket(hash uint64) uint32 { return uint32(hash % uint64(l.buckets.Len())) }

func (l *moduloLocator) Locate(key string) string {
	return l.Name(l.buckets.Owner(l.bucket(l.Hash(key))))
}
func (l *moduloLocator) Index(key string) int      { return l.buckets.Owner(l.bucket(l.Hash(key))) }
func (l *moduloLocator) IndexHash(hash uint64) int { return l.buckets.Owner(l.bucket(hash)) }

// A bucketList is what Modulo, Jump and JumpBack share: each node holds as many
// numbered buckets in a row as its weight, and the strategy picks a number.
type bucketList struct {
	base
	core.Scored
	buckets ring.Buckets
}

// fill takes the strategy's IndexHash as owner.
func (l *bucketList) fill(nodes []Node, hash Hash, owner func(hash uint64) int) error {
	b, err := nodeset.New(nodes, ring.MaxBuckets)
	if err != nil {
		return err
	}
	l.base, l.buckets = b, ring.NewBuckets(b.InOrder(), b.Weight)
	l.Scored = core.AfterOwner(b.List, hash.or(hashes.XXHash), owner)
	return nil
}
