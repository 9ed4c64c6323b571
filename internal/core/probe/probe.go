// Package probe is the index of the MultiProbe strategy. It ranks nodes by
// (2d + 1) / weight and then by name, where d is the least XOR of one of a node's
// points with one of a key's probes. [claim.before] says just that; the rest finds
// the same answers sooner:
//
//   - The points nearest to a probe share its top bits, so a [table] sorts them no
//     further than that, and a kernel finds the nearest in eight buckets at once.
//   - A [cursor] meets the points by distance. A search ends when not even the
//     heaviest node could win from further out.
//   - That would be late beside one giant node, so nodes of very different weights
//     have tables of their own. So have the survivors, when most nodes are down.
package probe

import (
	"math"
	"math/bits"
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
)

// Count is how many probes a key has.
const Count = 8

// Probes are a key's places on the circle, at equal steps.
type Probes struct{ First, Step uint32 }

func (p Probes) at(i uint32) uint32 { return p.First + i*p.Step }

// Points says where the nodes are.
type Points struct {
	Each int
	Fill func(dst []uint32, node int) // stores all of a node's points
}

// An Index ranks the nodes of a list that are up. It is safe for concurrent use.
type Index struct {
	nodes   nodeset.List
	points  Points
	down    []bool // nil if none is
	live    int
	classes []class // the heaviest first
	even    *table  // the only one, if the nodes that are up have one weight

	// If there is one class, and it has several weights: 1/weight by number, or
	// infinity for a node that is down or does not exist.
	perWeight   []float64
	perHeaviest float64
}

// A class is the nodes of one table.
type class struct {
	table *table
	tally
}

// A tally sums up the nodes that are up among some.
type tally struct {
	size, live         int
	lightest, heaviest uint64
	total              float64
}

func (ix *Index) tally(nodes []int32) tally {
	t := tally{size: len(nodes), lightest: ^uint64(0)}
	for _, node := range nodes {
		if ix.isUp(int(node)) {
			weight := ix.weight(int(node))
			t.live, t.total = t.live+1, t.total+float64(weight)
			t.lightest, t.heaviest = min(t.lightest, weight), max(t.heaviest, weight)
		}
	}
	return t
}

// effort is about how many points a search for an owner meets.
func (t tally) effort() float64 { return float64(t.heaviest) * float64(t.size) / t.total }

const (
	mostBuilt = 2.5 // the effort of a new table
	mostKept  = 6   // with more, the nodes that are up get new ones
)

// New returns the index of nodes.
func New(nodes nodeset.List, points Points) *Index {
	all := make([]int32, len(nodes))
	for i := range all {
		all[i] = int32(i)
	}
	return (&Index{nodes: nodes, points: points}).Subset(all)
}

// Subset returns an index of just some of the list's nodes, which are up. It sorts and keeps members.
func (ix *Index) Subset(members []int32) *Index {
	slices.SortFunc(members, func(a, b int32) int { return ix.nodes.CompareNames(int(a), int(b)) })
	sub := &Index{nodes: ix.nodes, points: ix.points}
	sub.build(members)
	return sub.finish()
}

// Without returns the index in which just these nodes of a whole one are down. Some node must be up.
func (ix *Index) Without(down []bool) *Index {
	if !slices.Contains(down, true) {
		return ix
	}
	live := &Index{nodes: ix.nodes, points: ix.points, down: down}
	for _, c := range ix.classes {
		switch t := live.tally(c.table.nodes); {
		case t.live == 0:
		case t.effort() <= mostKept:
			live.classes = append(live.classes, class{c.table, t})
		default:
			live.build(slices.DeleteFunc(slices.Clone(c.table.nodes), func(node int32) bool { return down[node] }))
		}
	}
	return live.finish()
}

// build adds the classes of some nodes, which are up and in order of name. It leaves
// the lightest out of the first class, a power of two at a time, until that is quick.
func (ix *Index) build(nodes []int32) {
	heavy, t := nodes, ix.tally(nodes)
	for t.effort() > mostBuilt {
		least := uint64(1) << bits.Len64(t.lightest)
		heavy = slices.DeleteFunc(slices.Clone(heavy), func(node int32) bool { return ix.weight(int(node)) < least })
		t = ix.tally(heavy)
	}
	ix.classes = append(ix.classes, class{newTable(heavy, ix.points), t})
	if len(heavy) < len(nodes) {
		ix.build(slices.DeleteFunc(nodes, func(node int32) bool { return ix.weight(int(node)) >= t.lightest }))
	}
}

func (ix *Index) finish() *Index {
	for _, c := range ix.classes {
		ix.live += c.live
	}
	c := ix.classes[0]
	if len(ix.classes) > 1 {
		return ix
	}
	if c.lightest == c.heaviest {
		ix.even = c.table
		return ix
	}
	ix.perHeaviest = 1 / float64(c.heaviest)
	ix.perWeight = slices.Repeat([]float64{math.Inf(1)}, 1<<c.table.nodeBits)
	for number, node := range c.table.nodes {
		if ix.isUp(int(node)) {
			ix.perWeight[number] = 1 / float64(ix.weight(int(node)))
		}
	}
	return ix
}

func (ix *Index) isUp(node int) bool     { return ix.down == nil || !ix.down[node] }
func (ix *Index) weight(node int) uint64 { return uint64(ix.nodes.Weight(node)) }
