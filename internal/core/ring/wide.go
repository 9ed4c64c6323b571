package ring

import (
	"cmp"
	"iter"
	"math"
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
	Tops   *Ring
	points WidePoints
	moved  map[int]uint32 // where those points lie in Tops that would share a hash there
}

// Ring returns the ring of p, which must not be empty, and which it keeps.
func (p WidePoints) Ring() *WideRing {
	r, tops := &WideRing{points: p, moved: make(map[int]uint32)}, make(Points, len(p))
	free := uint32(0)
	for i, point := range p {
		top := min(max(point.Hash.top(), free), math.MaxUint32-uint32(len(p)-1-i))
		if top != point.Hash.top() {
			r.moved[i] = top
		}
		tops[i], free = Point{top, point.Node}, top+1
	}
	r.Tops = tops.Ring()
	return r
}

// Narrow returns the hash from which a walk on Tops meets the points as one from hash does.
func (r *WideRing) Narrow(hash Wide) uint32 {
	if r.Tops.Ceiling(hash.top()).Hash != hash.top() {
		return hash.top()
	}
	i := r.points.Search(hash) % len(r.points)
	if top, ok := r.moved[i]; ok {
		return top
	}
	return r.points[i].Hash.top()
}

// Owner returns the node of the first point at or above hash, wrapping round.
func (r *WideRing) Owner(hash Wide) int {
	if p := r.Tops.Ceiling(hash.top()); p.Hash != hash.top() {
		return int(p.Node)
	}
	return r.Tops.Owner(r.Narrow(hash))
}

// AppendOwners appends the Owner of each hash.
func (r *WideRing) AppendOwners(dst []int, hashes []Wide) []int {
	start := len(dst)
	for _, hash := range hashes {
		dst = append(dst, int(hash.top()))
	}
	r.Tops.fetch(dst[start:])
	for i, hash := range hashes {
		dst[start+i] = r.Owner(hash)
	}
	return dst
}
