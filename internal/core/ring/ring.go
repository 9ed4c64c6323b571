// Package ring finds the first point at or above a hash, for every ring
// strategy, client profile and weighted list of buckets.
//
// [Labels] describe a ring, [Points] are its sorted points, and a [Ring] looks
// them up in constant time. A [WideRing] does the same for 64 and 128 bits.
package ring

import (
	"iter"
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
)

// MaxPoints is the size of the largest ring.
const MaxPoints = 1 << 26

// A Ring is an immutable circle of points. It has one of two layouts: packed
// where the points allow it, and otherwise indexed.
type Ring struct {
	packed  packed
	indexed indexed
}

// Ring returns the ring of p, which must not be empty.
func (p Points) Ring() *Ring {
	var last int32
	for _, point := range p {
		last = max(last, point.Node)
	}
	return p.ring(int(last) + 1)
}

func (p Points) ring(nodes int) *Ring {
	if packed, ok := pack(p, nodes); ok {
		return &Ring{packed: packed}
	}
	return &Ring{indexed: newIndexed(p)}
}

func (r *Ring) isPacked() bool { return r.packed.entries != nil }

// Owner returns the node of the first point at or above hash, wrapping round.
func (r *Ring) Owner(hash uint32) int {
	if r.isPacked() {
		return r.packed.node(r.packed.find(hash))
	}
	i := r.indexed.near(hash) // find, without the cost of its call
	if r.indexed.points[i].Hash < hash {
		i = r.indexed.search(i, hash)
	}
	return int(r.indexed.points[i].Node)
}

// Resolve replaces each hash, of which the low 32 bits count, by its Owner.
func (r *Ring) Resolve(hashes []int) {
	if !r.isPacked() {
		for i, hash := range hashes {
			hashes[i] = r.Owner(uint32(hash))
		}
		return
	}
	for batch := range slices.Chunk(hashes, 256) {
		r.fetch(batch)
		for i, hash := range batch {
			batch[i] = r.packed.node(r.packed.find(uint32(hash)))
		}
	}
}

// fetch brings the entries of some hashes into the cache.
func (r *Ring) fetch(hashes []int) {
	const cached = 1 << 16 // with no more entries, loads are quick without help
	if r.packed.size > cached {
		r.packed.touch(hashes)
	}
}

// Ceiling returns the first point at or above hash, wrapping round.
func (r *Ring) Ceiling(hash uint32) Point {
	if r.isPacked() {
		i := r.packed.find(hash)
		return Point{r.packed.hashAt(i, hash), int32(r.node(i))}
	}
	i := r.indexed.find(hash)
	if i >= len(r.indexed.points)-sentinels {
		i = 0
	}
	return r.indexed.points[i]
}

// Walk yields the nodes of the points, once round from hash. It repeats some points.
func (r *Ring) Walk(hash uint32) iter.Seq[int] {
	return func(yield func(int) bool) {
		i, size := r.start(hash)
		for range size {
			if !yield(r.node(i)) {
				return
			}
			i++
			if i == size {
				i = 0
			}
		}
	}
}

// start returns where a walk from hash starts, and the number of positions.
func (r *Ring) start(hash uint32) (i, size int) {
	if r.isPacked() {
		return r.packed.find(hash), len(r.packed.entries)
	}
	return r.indexed.find(hash), len(r.indexed.points)
}

func (r *Ring) node(i int) int {
	if r.isPacked() {
		return r.packed.node(i)
	}
	return int(r.indexed.points[i].Node)
}

// FirstUp returns the first node on the way round from hash that is not down, or -1.
func (r *Ring) FirstUp(hash uint32, down []bool) int {
	if r.isPacked() { // twice as quick as Walk when most are down, which is left to wrap round
		mask := r.packed.nodeRange - 1
		for _, entry := range r.packed.entries[r.packed.find(hash):] {
			if node := entry & mask; !down[node] {
				return int(node)
			}
		}
	}
	for node := range r.Walk(hash) {
		if !down[node] {
			return node
		}
	}
	return -1
}

// Rank fills list with the nodes on the way round from hash, less those that are
// down. That may be nil.
func (r *Ring) Rank(list *nodeset.Ranking, hash uint32, down []bool) {
	last := -1
	for node := range r.Walk(hash) {
		if node != last && (down == nil || !down[node]) {
			list.Add(node)
			if list.Full() {
				return
			}
		}
		last = node
	}
}
