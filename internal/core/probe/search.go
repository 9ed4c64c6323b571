package probe

import (
	"math/bits"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/zones"
)

// A claim is a node's score for a key, as a fraction.
type claim struct {
	odd    uint64 // twice the distance, and one
	weight uint64
	node   int // -1 in a bound, which goes before any node with its score
}

func newClaim(distance uint32, weight uint64, node int) claim {
	return claim{2*uint64(distance) + 1, weight, node}
}

// before is the definition of the rank.
func (a claim) before(b claim, nodes nodeset.List) bool {
	highA, lowA := bits.Mul64(a.odd, b.weight)
	highB, lowB := bits.Mul64(b.odd, a.weight)
	if lowA == lowB && highA == highB {
		return b.node >= 0 && (a.node < 0 || nodes.Name(a.node) < nodes.Name(b.node))
	}
	_, borrow := bits.Sub64(lowA, lowB, 0)
	_, borrow = bits.Sub64(highA, highB, borrow)
	return borrow != 0
}

// expected returns how many points to fetch at first, in a search for n nodes.
func (c *class) expected(n int) int {
	if c.live == c.size && c.lightest == c.heaviest {
		return n
	}
	return n + 3
}

// Owner returns the first node in a key's rank.
func (ix *Index) Owner(p Probes) int {
	if t := ix.even; t != nil {
		if x := least(t, p); isPoint(x) && ix.isUp(t.node(x)) {
			return t.node(x)
		}
	}
	return ix.search(p)
}

// search is Owner for any index.
func (ix *Index) search(p Probes) int {
	best := claim{odd: 1, weight: 0} // worse than any
	for i := range ix.classes {
		class := &ix.classes[i]
		var c cursor
		c.start(class.table, p, class.expected(1))
		for weight := uint64(0); weight < class.heaviest; { // nothing behind the heaviest can beat it
			c.next()
			if best.before(newClaim(c.distance, class.heaviest, -1), ix.nodes) {
				break
			}
			if !ix.isUp(c.node) {
				continue
			}
			weight = ix.weight(c.node)
			if rival := newClaim(c.distance, weight, c.node); rival.before(best, ix.nodes) {
				best = rival
			}
		}
	}
	return best.node
}

// Owners appends the Owner of each key.
func (ix *Index) Owners(dst []int, keys []Probes) []int {
	const cached = 1 << 14 // with no more buckets, loads are quick without help
	for _, c := range ix.classes {
		if len(c.table.buckets) > cached {
			c.table.touch(keys)
		}
	}
	for _, p := range keys {
		dst = append(dst, ix.Owner(p))
	}
	return dst
}

// Rank appends the first n nodes in a key's rank.
func (ix *Index) Rank(dst []int, p Probes, n int) []int {
	n = min(n, ix.live)
	if n <= 0 {
		return dst
	}
	list := nodeset.NewRanking(dst, n, len(ix.nodes))
	ix.walk(p, n, nil, func(node int) bool {
		list.Add(node)
		return list.Full()
	})
	return list.End()
}

// walk passes the nodes of a key's rank to enough, some of them more than once. That
// must report true by the time that it has had them all, and will take about n. If there
// is a picker, the nodes that it does not want are left out.
func (ix *Index) walk(p Probes, n int, picker *zones.Picker, enough func(node int) bool) {
	if ix.even == nil {
		ix.merge(p, n, picker, enough)
		return
	}
	var c cursor
	c.start(ix.even, p, ix.classes[0].expected(n))
	for {
		c.next()
		if ix.isUp(c.node) && wants(picker, c.node) && enough(c.node) {
			return
		}
	}
}

func wants(picker *zones.Picker, node int) bool { return picker == nil || picker.Wants(node) }
