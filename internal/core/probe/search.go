package probe

import (
	"math"
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
)

// expected returns how many points to fetch at first, in a search for n nodes.
func (c *class) expected(n int) int {
	switch {
	case c.live < c.size || c.lightest < c.heaviest:
		return 2*n + 2
	case n > 1 && c.live < 16: // the same node will come up again
		return n + 2
	}
	return n
}

// Owner returns the first node in a key's rank.
func (ix *Index) Owner(p Probes) int {
	if t := ix.even; t != nil {
		var x uint32
		if hasKernels {
			x = least(t, p)
		} else {
			x = leastGo(t, p)
		}
		if isPoint(x) && ix.isUp(t.node(x)) {
			return t.node(x)
		}
	}
	return ix.farOwner(p)
}

// farOwner is Owner for a key whose nearest point may not win.
func (ix *Index) farOwner(p Probes) int {
	if ix.even != nil {
		var owner [1]int
		return ix.appendNearest(owner[:0], p, 1)[0]
	}
	if ix.perWeight != nil {
		if owner := ix.guess(p); owner >= 0 {
			return owner
		}
	}
	var best [1]claim
	ix.search(best[:], p, math.MaxInt)
	return best[0].node
}

// Owners appends the Owner of each key.
func (ix *Index) Owners(dst []int, keys []Probes) []int {
	const (
		cached = 1 << 16 // with no more buckets, loads are quick without help
		ahead  = 4       // keys; a CPU can wait for only so many loads at once
	)
	large := ix.classes[0].table
	for _, c := range ix.classes {
		if len(c.table.buckets) > len(large.buckets) {
			large = c.table
		}
	}
	for i := -ahead; i < len(keys); i++ {
		if i+ahead < len(keys) && len(large.buckets) > cached {
			prefetch(large, keys[i+ahead])
		}
		if i >= 0 {
			dst = append(dst, ix.Owner(keys[i]))
		}
	}
	return dst
}

// Rank appends the first n nodes in a key's rank.
func (ix *Index) Rank(dst []int, p Probes, n int) []int {
	n = min(n, ix.live)
	if n <= 0 {
		return dst
	}
	const few = 6
	if n <= few {
		if ix.even != nil {
			return ix.appendNearest(dst, p, n)
		}
		var best [few]claim
		if ix.search(best[:n], p, 16*n) {
			for _, c := range best[:n] {
				dst = append(dst, c.node)
			}
			return dst
		}
	}
	list := nodeset.NewRanking(dst, n, len(ix.nodes))
	ix.Walk(p, n, nil, func(node int) bool {
		list.Add(node)
		return list.Full()
	})
	return list.End()
}

// appendNearest is Rank for a few nodes of one weight.
func (ix *Index) appendNearest(dst []int, p Probes, n int) []int {
	var c cursor
	c.start(ix.even, p, ix.classes[0].expected(n))
	for start := len(dst); len(dst) < start+n && c.next(); {
		if ix.isUp(c.node) && !slices.Contains(dst[start:], c.node) {
			dst = append(dst, c.node)
		}
	}
	return dst
}

// Walk passes the nodes of a key's rank to enough, some of them more than once. That
// must report true by the time that it has had them all, and will take about n.
// It may leave out the nodes that wants refuses, unless that is nil.
func (ix *Index) Walk(p Probes, n int, wants, enough func(node int) bool) {
	if ix.even == nil {
		ix.merge(p, n, wants, enough)
		return
	}
	var c cursor
	c.start(ix.even, p, ix.classes[0].expected(n))
	for c.next() {
		if ix.isUp(c.node) && enough(c.node) {
			return
		}
	}
}
