package chash

import (
	"iter"

	"github.com/chash/chash/internal/core"
)

// IndexAll appends l.Index(key) to dst for each key.
//
// If l has a method IndexAll(dst []int, keys []string) []int, that may do the
// work. A large [MultiProbe] or ring then overlaps its waits for memory. [Jump],
// [Ketama] and the MD5 client profiles work on many keys at once, if the CPU has the vectors for it.
func IndexAll(l Locator, dst []int, keys []string) []int { return core.IndexAll(l, dst, keys) }

// GroupByOwner yields the position of each node that owns some of the keys,
// with those keys in the order given: one multi-get for each server.
//
// The groups are parts of buf, and stay valid until the caller reuses it. If
// its capacity is at least len(keys), nothing is allocated. It may be nil, or
// keys itself to reorder them in place.
func GroupByOwner(l Locator, buf, keys []string) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		core.EachGroup(buf, keys, func(dst []int) []int { return IndexAll(l, dst, keys) }, yield)
	}
}
