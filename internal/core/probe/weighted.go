package probe

import (
	"math"
	"math/bits"

	"github.com/chash/chash/internal/core/nodeset"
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

// guess is Owner for one class. It scores the nearest few points in floating point, with
// no branch to mispredict, and returns -1 unless one is sure to win.
func (ix *Index) guess(p Probes) int {
	t := ix.classes[0].table
	var xs [5]uint32
	if next(t, p, 0, point, xs[:]) {
		return -1
	}
	// Positive floats order like their bits. A score's low bits give way to its node's number.
	const numberMask, margin = nodeset.MaxNodes - 1, 4 * nodeset.MaxNodes
	best, second, tags, perWeight := int64(math.MaxInt64), int64(math.MaxInt64), uint32(0), ix.perWeight
	var odd float64
	for _, x := range &xs {
		odd, tags = float64(int64(2*t.distance(0, x)+1)), tags|x
		score := int64(math.Float64bits(odd*perWeight[t.number(x)]))&^numberMask | int64(t.number(x))
		gain := (score - best) & ((score - best) >> 63) // min would compile to a branch here
		best, second = best+gain, min(second, score-gain)
	}
	bound := int64(math.Float64bits(odd * ix.perHeaviest))
	if !isPoint(tags) || best+margin >= min(second, bound) {
		return -1
	}
	return int(t.nodes[best&numberMask])
}

// search fills best with the first few claims, of which there must be enough. It gives up
// after so many points, as a light node may keep it from ever being sure.
func (ix *Index) search(best []claim, p Probes, points int) (ok bool) {
	for i := range best {
		best[i] = claim{odd: 1, node: -1} // worse than any
	}
	worst := &best[len(best)-1]
	for i := range ix.classes {
		class := &ix.classes[i]
		var c cursor
		c.start(class.table, p, class.expected(len(best)))
		for left := class.live; left > 0 && c.next(); points-- {
			if points == 0 {
				return false
			}
			if worst.before(newClaim(c.distance, class.heaviest, -1), ix.nodes) {
				break
			}
			if ix.isUp(c.node) && ix.admit(best, newClaim(c.distance, ix.weight(c.node), c.node)) {
				left--
			}
			if worst.node == c.node && worst.weight == class.heaviest { // nothing behind it can beat it
				break
			}
		}
	}
	return true
}

// admit puts a claim in its place among the best, unless it is worse than all or its node is there.
func (ix *Index) admit(best []claim, c claim) bool {
	for i := range best {
		if best[i].node == c.node {
			return false
		}
		if c.before(best[i], ix.nodes) {
			for ; i < len(best); i++ {
				best[i], c = c, best[i]
			}
			return true
		}
	}
	return false
}
