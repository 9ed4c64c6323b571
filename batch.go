package chash

import (
	"iter"
	"slices"

	"github.com/chash/chash/internal/grouping"
)

// IndexAll appends l.Index(key) to dst for each key.
//
// If l has a method IndexAll(dst []int, keys []string) []int, that may do the
// work. [Ketama] and the MD5 client profiles use it to hash many keys at once,
// which is several times faster on a CPU with AVX2 or AVX-512.
func IndexAll(l Locator, dst []int, keys []string) []int {
	type batcher interface {
		IndexAll(dst []int, keys []string) []int
	}
	if len(keys) >= 4 { // fewer would not repay the detour
		dst = slices.Grow(dst, len(keys))
		if b, ok := l.(batcher); ok {
			return b.IndexAll(dst, keys)
		}
	}
	for _, key := range keys {
		dst = append(dst, l.Index(key))
	}
	return dst
}

// GroupByOwner yields the position of each node that owns some of the keys,
// with those keys in the order given: one multi-get for each server.
//
// The groups are parts of buf, and stay valid until the caller reuses it. If
// its capacity is at least len(keys), nothing is allocated. It may be nil, or
// keys itself to reorder them in place.
func GroupByOwner(l Locator, buf, keys []string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		grouping.Each(buf, keys, func(dst []int) []int { return IndexAll(l, dst, keys) }, yield)
	}
}
