// Package rank turns a sequence of picks into the result of Locator.Rank.
package rank

import (
	"slices"

	"github.com/chash/chash/internal/scratch"
)

// Searching a list of up to this many picks is cheaper than keeping a bitmap.
const short = 16

var bitmaps scratch.Pool[uint64]

// A List appends distinct positions to a slice, up to a limit.
type List struct {
	dst        []int
	start, end int
	seen       *[]uint64 // nil if the list is short
}

// Begin starts a list that appends to dst up to n of the positions below nodes.
func Begin(dst []int, n, nodes int) List {
	n = max(0, min(n, nodes))
	l := List{dst: dst, start: len(dst), end: len(dst) + n}
	if n > short {
		l.seen = bitmaps.Get((nodes + 63) / 64)
		clear(*l.seen)
	}
	return l
}

// Full reports whether the list has reached its limit.
func (l *List) Full() bool { return len(l.dst) == l.end }

// Add appends node, unless the list is full or holds it already.
func (l *List) Add(node int) {
	if !l.Full() && l.mark(node) {
		l.dst = append(l.dst, node)
	}
}

// mark reports whether node is new.
func (l *List) mark(node int) bool {
	if l.seen == nil {
		return !slices.Contains(l.dst[l.start:], node)
	}
	word, bit := &(*l.seen)[node/64], uint64(1)<<(node%64)
	fresh := *word&bit == 0
	*word |= bit
	return fresh
}

// End returns the extended slice. The list must not be used again.
func (l *List) End() []int {
	if l.seen != nil {
		bitmaps.Put(l.seen)
	}
	return l.dst
}
