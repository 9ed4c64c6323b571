package core

import (
	"slices"

	"github.com/chash/chash/internal/core/zones"
)

// A Key is a key's text or, for a locator that has RankHash, its hash.
type Key struct {
	Text   string
	Hash   uint64
	Hashed bool
}

// HashBy returns the hash of the key, for a locator that uses this function.
func (k Key) HashBy(hash func(string) uint64) uint64 {
	if k.Hashed {
		return k.Hash
	}
	return hash(k.Text)
}

func (k Key) rank(l Ranker, dst []int, n int) []int {
	type hashRanker interface {
		RankHash(dst []int, hash uint64, n int) []int
	}
	if k.Hashed {
		return l.(hashRanker).RankHash(dst, k.Hash, n)
	}
	return l.Rank(dst, k.Text, n)
}

// Zoned is the wrapper that spreads a rank over zones, less the nodes that are down in them.
type Zoned struct {
	inner  Ranker
	zones  *zones.Zones
	spread SpreadFunc
}

// NewZoned wraps inner.
func NewZoned(inner Ranker, z *zones.Zones) Zoned { return Zoned{inner, z, Split(inner, z)} }

// Index implements [Ranker].
func (z *Zoned) Index(key string) int {
	if owner := z.inner.Index(key); isUp(z.zones.Down, owner) {
		return owner
	}
	return firstOf(z, key)
}

// Rank implements [Ranker].
func (z *Zoned) Rank(dst []int, key string, n int) []int {
	return z.RankKey(dst, Key{Text: key}, n, zones.Failover)
}

// Replicas implements [Zoner].
func (z *Zoned) Replicas(dst []int, key string, n int) []int {
	return z.RankKey(dst, Key{Text: key}, n, zones.Replicas)
}

// RankKey is the [SpreadFunc], for any n.
func (z *Zoned) RankKey(dst []int, key Key, n int, rule zones.Rule) []int {
	if n <= 0 {
		return dst
	}
	return z.spread(dst, key, min(n, z.zones.Up), rule)
}

// Without implements [Skipper].
func (z *Zoned) Without(down []bool) Ranker {
	if !slices.Contains(down, true) {
		return z
	}
	live := NewZoned(z.inner, z.zones.Without(down))
	return &live
}

// IndexAll implements [Batcher].
func (z *Zoned) IndexAll(dst []int, keys []string) []int { return IndexAll(z.inner, dst, keys) }

// Zones implements [Zoner].
func (z *Zoned) Zones() *zones.Zones { return z.zones }

// Tag implements [Tagger].
func (z *Zoned) Tag(key string) string { return TagOf(z.inner, key) }
