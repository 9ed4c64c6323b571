package chash

import "github.com/chash/chash/internal/core/jump"

// JumpBack is Ertl's JumpBackHash over SplitMix64, as in the Java library
// hash4j. Each node holds as many buckets in a row as its weight.
//
// It keeps the promises of [Jump], with another placement, and finds an owner
// in expected constant time. A longer rank, and failover, score every node.
type JumpBack struct {
	Hash Hash // nil means XXHash
}

// New implements [Strategy]. The weights may add up to 2^31-1.
func (s JumpBack) New(nodes []Node) (Locator, error) {
	l := new(jumpBackLocator)
	if err := l.fill(nodes, s.Hash, l.IndexHash); err != nil {
		return nil, err
	}
	l.back = jump.NewBack(l.buckets.Len())
	return l, nil
}

type jumpBackLocator struct {
	bucketList
	back jump.Back
}

func (l *jumpBackLocator) bucket(hash uint64) uint32 { return l.back.Bucket(hash) }

func (l *jumpBackLocator) Locate(key string) string {
	return l.Name(l.buckets.Owner(l.bucket(l.Hash(key))))
}
func (l *jumpBackLocator) Index(key string) int      { return l.buckets.Owner(l.bucket(l.Hash(key))) }
func (l *jumpBackLocator) IndexHash(hash uint64) int { return l.buckets.Owner(l.bucket(hash)) }
