package nodeset

import (
	"slices"

	"github.com/chash/chash/internal/core/mem"
)

// Searching a list of up to this many picks is cheaper than keeping a bitmap.
const shortRanking = 16

// Buffers lends room for ranks. A slice that is passed to a Locator cannot live
// on the stack.
var Buffers mem.Pool[int]

var bitmaps mem.Pool[uint64]

// A Ranking appends distinct positions to a slice, up to a limit.
type Ranking struct {
	dst        []int
	start, end int
	seen       *[]uint64 // nil if the ranking is short
}

// NewRanking starts a ranking that appends to dst up to n of the positions below nodes.
func NewRanking(dst []int, n, nodes int) Ranking {
	n = max(0, min(n, nodes))
	r := Ranking{dst: dst, start: len(dst), end: len(dst) + n}
	if n > shortRanking {
		r.seen = bitmaps.Get((nodes + 63) / 64)
		clear(*r.seen)
	}
	return r
}

// Full reports whether the ranking has reached its limit.
func (r *Ranking) Full() bool { return len(r.dst) == r.end }

// Add appends node, unless the ranking is full or holds it already.
func (r *Ranking) Add(node int) {
	if r.Full() || r.Has(node) {
		return
	}
	r.dst = append(r.dst, node)
	if r.seen != nil {
		(*r.seen)[node/64] |= 1 << (node % 64)
	}
}

// Has reports whether the ranking holds node.
func (r *Ranking) Has(node int) bool {
	if r.seen == nil {
		return slices.Contains(r.dst[r.start:], node)
	}
	return (*r.seen)[node/64]>>(node%64)&1 != 0
}

// End returns the extended slice. The ranking must not be used again.
func (r *Ranking) End() []int {
	if r.seen != nil {
		bitmaps.Put(r.seen)
	}
	return r.dst
}
