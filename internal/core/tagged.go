package core

import (
	"slices"

	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/core/zones"
)

// Tagged is the wrapper that places a key by its hash tag.
type Tagged struct{ Inner Ranker }

// HashTag returns what lies between a key's braces, or else the key.
func HashTag(key string) string { return hashes.Tag(key, '{', '}') }

// Index implements [Ranker].
func (t *Tagged) Index(key string) int { return t.Inner.Index(HashTag(key)) }

// Rank implements [Ranker].
func (t *Tagged) Rank(dst []int, key string, n int) []int { return t.Inner.Rank(dst, HashTag(key), n) }

var tagPool mem.Pool[string]

// IndexAll implements [Batcher].
func (t *Tagged) IndexAll(dst []int, keys []string) []int {
	tags := tagPool.Get(min(len(keys), md5batch.Size))
	for batch := range slices.Chunk(keys, md5batch.Size) {
		for i, key := range batch {
			(*tags)[i] = HashTag(key)
		}
		dst = IndexAll(t.Inner, dst, (*tags)[:len(batch)])
	}
	clear(*tags) // the pool must not keep the keys alive
	tagPool.Put(tags)
	return dst
}

// Without implements [Skipper].
func (t *Tagged) Without(down []bool) Ranker { return &Tagged{Without(t.Inner, down)} }

// Split implements [Splitter].
func (t *Tagged) Split(z *zones.Zones) SpreadFunc {
	spread := Split(t.Inner, z)
	return func(dst []int, key Key, n int, rule zones.Rule) []int {
		return spread(dst, Key{Text: HashTag(key.Text)}, n, rule)
	}
}

// Zones implements [Zoner].
func (t *Tagged) Zones() *zones.Zones { return ZonesOf(t.Inner) }

// Replicas implements [Zoner].
func (t *Tagged) Replicas(dst []int, key string, n int) []int {
	return Replicas(t.Inner, dst, HashTag(key), n)
}

// Tag implements [Tagger].
func (t *Tagged) Tag(key string) string { return TagOf(t.Inner, HashTag(key)) }
