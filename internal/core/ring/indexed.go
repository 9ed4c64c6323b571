package ring

import (
	"math"
	"slices"
)

// An indexed ring suits any points, and takes 14 bytes for each. They lie in one
// array, and an index cuts the range of their hashes into equal cells, most of
// which hold one point or none.
type indexed struct {
	points Points   // followed by the sentinels
	starts []uint32 // the position of the first point in or after each cell
	limit  uint32   // one more than the largest hash of a point, if that fits
	scale  scale
}

// The sentinels end every search, and stand in for the first point, so that
// a lookup needs no test for the wrap-around.
const sentinels = 2

func cellsFor(points int) int { return points + points/2 }

// A scale is the number of cells for each hash value, times 2^32. It follows
// from the points' own range, which keeps a narrow hash fast.
type scale uint64

func newScale(cells int, largest uint32) scale {
	return scale(uint64(cells) << 32 / (uint64(largest) + 1))
}

func (s scale) of(hash uint32) uint32 { return uint32(uint64(hash) * uint64(s) >> 32) }

func newIndexed(points Points) indexed {
	cells, largest := cellsFor(len(points)), points[len(points)-1].Hash
	r := indexed{starts: make([]uint32, cells+2), limit: max(largest, largest+1), scale: newScale(cells, largest)}
	for _, p := range points {
		r.starts[r.scale.of(p.Hash)]++
	}
	toOffsets(r.starts)
	sentinel := Point{math.MaxUint32, points[0].Node}
	r.points = slices.Concat(points, Points{sentinel, sentinel})
	return r
}

// near returns the position of the first point at or above hash, or of a sentinel,
// unless more than two points of its cell lie below it.
func (r *indexed) near(hash uint32) int {
	i := int(r.starts[r.scale.of(min(hash, r.limit))])
	next := r.points[i : i+2]
	return i + below(next[0].Hash, hash) + below(next[1].Hash, hash)
}

// search goes on from near in a crowded cell. A poor hash can put the whole ring in it.
func (r *indexed) search(i int, hash uint32) int {
	for end := int(r.starts[r.scale.of(min(hash, r.limit))+1]); i < end; {
		if mid := (i + end) / 2; r.points[mid].Hash < hash {
			i = mid + 1
		} else {
			end = mid
		}
	}
	return i
}

func (r *indexed) find(hash uint32) int {
	i := r.near(hash)
	if r.points[i].Hash < hash {
		return r.search(i, hash)
	}
	return i
}

// below is 1 if a < b, else 0, without a branch.
func below(a, b uint32) int { return int((uint64(a) - uint64(b)) >> 63) }
