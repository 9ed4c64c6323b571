package ring

import (
	"cmp"
	"iter"
	"slices"
	"sort"
)

const (
	// A block is a run of cells whose counts and points fit in the cache.
	blockCells = 1 << 12

	// Sorting a cell of more points by insertion would risk quadratic time.
	crowded = 32
)

// A Point is a place on the ring and the node that claims it.
type Point struct {
	Hash uint32
	Node int32
}

// Points are in order of their hashes. Of equal ones, the first owns the hash.
type Points []Point

// Sort returns the points of some nodes. For each node in order, fill must
// append count(node) hashes to dst. Equal points stay in that order.
func Sort(order []int, count func(node int) int, fill func(dst []uint32) []uint32) Points {
	size := 0
	for _, node := range order {
		size += count(node)
	}
	if size == 0 {
		return nil
	}
	hashes := fill(make([]uint32, 0, size))
	cells := cellsFor(size)
	scale, sorted := newScale(cells, slices.Max(hashes)), make(Points, size)

	// Two stable counting sorts: into blocks, then within each block. A single
	// one would miss the cache for every point.
	next := make([]uint32, cells/blockCells+1)
	for _, hash := range hashes {
		next[scale.of(hash)/blockCells]++
	}
	most := toOffsets(next)
	for _, node := range order {
		n := count(node)
		for _, hash := range hashes[:n] {
			i := &next[scale.of(hash)/blockCells]
			sorted[*i] = Point{hash, int32(node)}
			*i++
		}
		hashes = hashes[n:]
	}
	spare, start := make(Points, most), uint32(0)
	for _, end := range next {
		sortBlock(sorted[start:end], spare, scale)
		start = end
	}
	return sorted
}

// OnePointEach returns the points hashes[i], each claimed by nodes[i].
func OnePointEach(nodes []int, hashes []uint32) Points {
	return Sort(nodes, func(int) int { return 1 }, func(dst []uint32) []uint32 { return append(dst, hashes...) })
}

// Runs yields each run of points that have one hash.
func (p Points) Runs() iter.Seq[Points] {
	return runs(p, func(a, b *Point) bool { return a.Hash == b.Hash })
}

func runs[S ~[]P, P Point | WidePoint](points S, sameHash func(a, b *P) bool) iter.Seq[S] {
	return func(yield func(S) bool) {
		for rest := points; len(rest) > 0; {
			n := 1
			for n < len(rest) && sameHash(&rest[n], &rest[0]) {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// Merged overwrites p with one point for each hash. Of the claims on a hash it
// keeps the one that pick returns.
func (p Points) Merged(pick func(claims Points) Point) Points {
	kept := p[:0]
	for claims := range p.Runs() {
		kept = append(kept, pick(claims))
	}
	return kept
}

// First is the pick of a ring on which a shared point is lost to the other nodes.
func First(claims Points) Point { return claims[0] }

// Hashes returns the hash of each point.
func (p Points) Hashes() []uint32 {
	hashes := make([]uint32, len(p))
	for i, point := range p {
		hashes[i] = point.Hash
	}
	return hashes
}

// Search returns the position of the first point at or above hash, or len(p).
func (p Points) Search(hash uint32) int {
	return sort.Search(len(p), func(i int) bool { return p[i].Hash >= hash })
}

// Lowered overwrites p with the points one lower. The first of those at or above a
// hash is the first of p above it, which is what some clients look for.
func (p Points) Lowered() Points {
	zeros := p.Search(1) // these wrap round to the end
	for i := range p {
		p[i].Hash--
	}
	return append(p[zeros:], p[:zeros]...)
}

// sortBlock sorts the points of one block in place.
func sortBlock(block, spare Points, scale scale) {
	var next [blockCells]uint32
	for _, p := range block {
		next[scale.of(p.Hash)%blockCells]++
	}
	most := toOffsets(next[:])
	for _, p := range spare[:copy(spare, block)] {
		i := &next[scale.of(p.Hash)%blockCells]
		block[*i] = p
		*i++
	}

	if most > crowded {
		start := uint32(0)
		for _, end := range next {
			if end-start > crowded {
				slices.SortStableFunc(block[start:end], func(p, q Point) int { return cmp.Compare(p.Hash, q.Hash) })
			}
			start = end
		}
	}
	finish(block)
}

// toOffsets replaces each count by the sum of those before it, and
// returns the largest count.
func toOffsets(counts []uint32) (most uint32) {
	start := uint32(0)
	for i, n := range counts {
		counts[i] = start
		start += n
		most = max(most, n)
	}
	return most
}

// finish sorts points that are out of order only within small cells.
func finish(points []Point) {
	if len(points) == 0 {
		return
	}
	// One branch-free pass of bubble sort settles every cell of two, which
	// spares insertion sort most of its wrong guesses.
	carried := points[0]
	for i, p := range points[1:] {
		low := carried
		if p.Hash < carried.Hash {
			low = p
		}
		points[i] = low
		carried = Point{carried.Hash ^ p.Hash ^ low.Hash, carried.Node ^ p.Node ^ low.Node}
	}
	points[len(points)-1] = carried

	for i, p := range points {
		for ; i > 0 && points[i-1].Hash > p.Hash; i-- {
			points[i] = points[i-1]
		}
		points[i] = p
	}
}
