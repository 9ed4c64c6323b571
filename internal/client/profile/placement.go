package profile

import (
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// A Placement gives hashes to nodes.
type Placement[H Hash] struct {
	Owner func(hash H) int

	// Order appends up to n nodes of a hash's rank. It is nil if the client
	// finds another node by hashing again, or not at all.
	Order func(dst []int, hash H, n int) []int

	owners func(dst []int, hashes []H) []int // nil if it would only call Owner

	// If Order is a walk, these are its ring, and where on that it starts.
	ring  *ring.Ring
	start func(hash H) uint32
}

func (p *Placement[H]) appendOwners(dst []int, hashes []H) []int {
	if p.owners != nil {
		return p.owners(dst, hashes)
	}
	for _, hash := range hashes {
		dst = append(dst, p.Owner(hash))
	}
	return dst
}

// Modulo gives a hash to one of the nodes, each listed weight times in a row.
func Modulo(order []int, weight func(node int) int) Placement[uint32] {
	buckets := ring.NewBuckets(order, weight)
	return Placement[uint32]{Owner: func(hash uint32) int { return buckets.Owner(hash % buckets.Len()) }}
}

// Table gives a hash to the owner of slot hash mod len(owners).
func Table[H uint32 | uint64](owners []int32) Placement[H] {
	return Placement[H]{Owner: func(hash H) int { return int(owners[hash%H(len(owners))]) }}
}

// Ceiling gives a hash to the first point at or above it, wrapping round.
func Ceiling(points ring.Points) Placement[uint32] { return OnRing[uint32](points.Ring()) }

// OnRing is Ceiling for a ring that is built. The low 32 bits of a hash count.
func OnRing[H uint32 | uint64](r *ring.Ring) Placement[H] {
	owner := func(hash H) int { return r.Owner(uint32(hash)) }
	return Placement[H]{Owner: owner, owners: func(dst []int, hashes []H) []int {
		start := len(dst)
		for _, hash := range hashes {
			dst = append(dst, int(hash))
		}
		r.Resolve(dst[start:])
		return dst
	}}
}

// Floor gives a hash to the last point at or below it, wrapping round. That is the
// usual ring in a mirror, so both points and hashes are complemented.
func Floor(h Hasher[uint32], labels ring.Labels) Placement[uint32] {
	mirror := func(hash uint32) uint32 { return ^hash }
	r := Points(h.Then(mirror), labels).Ring()
	p := OnRing[uint32](r).After(mirror)
	p.Owner = func(hash uint32) int { return r.Owner(^hash) } // two calls fewer
	return p
}

// Walk is Ceiling, and ranks the nodes as it meets them on the way round.
func Walk(b Base, points ring.Points) Placement[uint32] {
	r := points.Ring()
	return OnRing[uint32](r).walking(b, r, func(hash uint32) uint32 { return hash })
}

func (p Placement[H]) walking(b Base, r *ring.Ring, start func(hash H) uint32) Placement[H] {
	p.ring, p.start = r, start
	p.Order = func(dst []int, hash H, n int) []int {
		list := nodeset.NewRanking(dst, n, len(b.List))
		r.Rank(&list, start(hash), nil)
		return list.End()
	}
	return p
}

// WideCeiling is Ceiling for points of 64 or 128 bits.
func WideCeiling(points ring.WidePoints) Placement[ring.Wide] {
	r := points.Ring()
	return Placement[ring.Wide]{Owner: r.Owner, owners: r.AppendOwners}
}

// WideWalk is Walk for points of 64 or 128 bits.
func WideWalk(b Base, points ring.WidePoints) Placement[ring.Wide] {
	r := points.Ring()
	return Placement[ring.Wide]{Owner: r.Owner, owners: r.AppendOwners}.walking(b, r.Tops, r.Narrow)
}

// ByRule is the placement of a client that reads its ring in a way of its own.
// The rule is its Order, and may be slow: owners are found on a plain ring that is
// made from it. For that, edges must hold each hash whose successor can have another owner.
func ByRule(edges []uint32, rule func(dst []int, hash uint32, n int) []int) Placement[uint32] {
	points := ring.OnePointEach(make([]int, len(edges)), edges).Merged(ring.First)
	var owner []int
	for i, p := range points {
		owner = rule(owner[:0], p.Hash, 1)
		points[i].Node = int32(owner[0])
	}
	p := Ceiling(points)
	p.Order = rule
	return p
}

// Nearest gives a hash to the nearest point in either direction, and to the one
// below at equal distance. It ranks the nodes by their nearest points.
func Nearest(b Base, points ring.Points) Placement[uint32] {
	size := len(points)
	edges := make([]uint32, 0, size)
	for i, p := range points { // halfway to the next, which for a shared point is itself
		edges = append(edges, p.Hash+(points[(i+1)%size].Hash-p.Hash)/2)
	}
	return ByRule(edges, func(dst []int, hash uint32, n int) []int {
		list := nodeset.NewRanking(dst, n, len(b.List))
		above := points.Search(hash)
		for below := above + size - 1; !list.Full(); {
			low, high := points[below%size], points[above%size]
			if hash-low.Hash <= high.Hash-hash {
				list.Add(int(low.Node))
				below--
			} else {
				list.Add(int(high.Node))
				above++
			}
		}
		return list.End()
	})
}

// After returns the placement that gives a hash the owner that p gives f(hash).
func (p Placement[H]) After(f func(hash H) H) Placement[H] {
	owners := func(dst []int, hashes []H) []int {
		for i, hash := range hashes {
			hashes[i] = f(hash)
		}
		return p.appendOwners(dst, hashes)
	}
	return Placement[H]{Owner: func(hash H) int { return p.Owner(f(hash)) }, owners: owners}
}
