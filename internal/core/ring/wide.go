package ring

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"sort"
)

// MaxWidePoints is the size of the largest ring of wide points.
const MaxWidePoints = 1 << 24

// A Wide is a hash of 128 bits, or one of 64 in its high half.
type Wide struct{ High, Low uint64 }

func (w Wide) top() uint32 { return uint32(w.High >> 32) }

func (w Wide) compare(v Wide) int {
	return cmp.Or(cmp.Compare(w.High, v.High), cmp.Compare(w.Low, v.Low))
}

// A WidePoint is a [Point] with a wide hash.
type WidePoint struct {
	Hash Wide
	Node int32
}

// WidePoints are in order of their hashes. Of equal ones, the first owns the hash.
type WidePoints []WidePoint

// WidePoints returns the points that hash stores, one for each label.
func (l Labels) WidePoints(hash func(dst []Wide, labels []string)) WidePoints {
	var nodes []int32
	for _, node := range l.Order {
		nodes = append(nodes, slices.Repeat([]int32{int32(node)}, l.Count(node))...)
	}
	hashes := make([]Wide, 0, len(nodes))
	l.eachBatch(func(labels []string) {
		end := len(hashes) + len(labels)
		hash(hashes[len(hashes):end], labels)
		hashes = hashes[:end]
	})

	// Sort by the top bits, with a position for a node, and then settle the few ties.
	positions, tops := make([]int, len(hashes)), make([]uint32, len(hashes))
	for i, h := range hashes {
		positions[i], tops[i] = i, h.top()
	}
	sorted := make(WidePoints, 0, len(hashes))
	for run := range OnePointEach(positions, tops).Runs() {
		if len(run) > 1 {
			slices.SortStableFunc(run, func(p, q Point) int { return hashes[p.Node].compare(hashes[q.Node]) })
		}
		for _, p := range run {
			sorted = append(sorted, WidePoint{hashes[p.Node], nodes[p.Node]})
		}
	}
	return sorted
}

// Search is like [Points.Search].
func (p WidePoints) Search(hash Wide) int {
	return sort.Search(len(p), func(i int) bool { return p[i].Hash.compare(hash) >= 0 })
}

// Runs is like [Points.Runs].
func (p WidePoints) Runs() iter.Seq[WidePoints] {
	return runs(p, func(a, b *WidePoint) bool { return a.Hash == b.Hash })
}

// Lowered is like [Points.Lowered].
func (p WidePoints) Lowered() WidePoints {
	zeros := p.Search(Wide{Low: 1})
	for i := range p {
		h := &p[i].Hash
		low, borrow := bits.Sub64(h.Low, 1, 0)
		h.High, h.Low = h.High-borrow, low
	}
	return append(p[zeros:], p[:zeros]...)
}

// A WideRing looks a hash up on the Ring of its points' top 32 bits. Only a hash
// that has the same top bits as a point needs the rest of them.
type WideRing struct {
	tops   *Ring
	points WidePoints
}

// Ring returns the ring of p, which must not be empty, and which it keeps.
func (p WidePoints) Ring() *WideRing {
	tops := make(Points, len(p))
	for i, point := range p {
		tops[i] = Point{point.Hash.top(), point.Node}
	}
	return &WideRing{tops.Ring(), p}
}

// Owner returns the node of the first point at or above hash, wrapping round.
func (r *WideRing) Owner(hash Wide) int {
	if p := r.tops.Ceiling(hash.top()); p.Hash != hash.top() {
		return int(p.Node)
	}
	return int(r.points[r.points.Search(hash)%len(r.points)].Node)
}

// AppendOwners appends the Owner of each hash.
func (r *WideRing) AppendOwners(dst []int, hashes []Wide) []int {
	start := len(dst)
	for _, hash := range hashes {
		dst = append(dst, int(hash.top()))
	}
	r.tops.fetch(dst[start:])
	for i, hash := range hashes {
		dst[start+i] = r.Owner(hash)
	}
	return dst
}
