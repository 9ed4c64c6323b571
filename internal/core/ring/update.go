package ring

import (
	"slices"
	"sort"

	"github.com/chash/chash/internal/core/mem"
)

// Fresh pages would cost as much as the update.
var pointsPool mem.Pool[Point]

// Updated returns the ring of so many nodes after a change, without hashing or
// sorting the points that stay. Node i of r becomes kept[i], or leaves if that is
// -1, and the points of joined come in. The lesser node by compare has a shared
// point first.
func (r *Ring) Updated(nodes int, kept []int32, joined Points, compare func(a, b int) int) *Ring {
	buf := pointsPool.Get(r.size() + len(joined))
	defer pointsPool.Put(buf)
	points := r.keptPoints(*buf, kept)
	n := len(points)

	// From the back, each new point moves those above it up and takes its place.
	points = points[:n+len(joined)]
	for i, p := range slices.Backward(joined) {
		at := sort.Search(n, func(j int) bool {
			q := points[j]
			return p.Hash < q.Hash || p.Hash == q.Hash && compare(int(p.Node), int(q.Node)) < 0
		})
		copy(points[at+i+1:], points[at:n])
		points[at+i], n = p, at
	}
	return points.ring(nodes)
}

// Parts returns the points of each of some groups of the nodes, which must not overlap.
func (r *Ring) Parts(groups [][]int32, nodes int) []Points {
	kept, groupOf := slices.Repeat([]int32{-1}, nodes), make([]int, nodes)
	for g, group := range groups {
		for _, node := range group {
			kept[node], groupOf[node] = node, g
		}
	}
	buf := pointsPool.Get(r.size())
	defer pointsPool.Put(buf)
	points := make([]Points, len(groups))
	for _, p := range r.keptPoints(*buf, kept) {
		points[groupOf[p.Node]] = append(points[groupOf[p.Node]], p)
	}
	return points
}

// Points returns a copy of the points. A node that claims one hash twice is listed once.
func (r *Ring) Points() Points {
	if r.isPacked() {
		return r.packed.unpack(make(Points, r.size()))
	}
	return slices.Compact(slices.Clone(r.indexed.points[:r.size()]))
}

// size returns the number of points.
func (r *Ring) size() int {
	if r.isPacked() {
		return int(r.packed.size / 2)
	}
	return len(r.indexed.points) - sentinels
}

// keptPoints overwrites dst, which is as long as the ring, with the points of the
// nodes that stay.
func (r *Ring) keptPoints(dst Points, kept []int32) Points {
	all := r.indexed.points
	if r.isPacked() {
		all = r.packed.unpack(dst)
	}
	n := 0
	for _, p := range all[:min(len(all), r.size())] {
		if node := kept[p.Node]; node >= 0 {
			dst[n] = Point{p.Hash, node}
			n++
		}
	}
	return dst[:n]
}
