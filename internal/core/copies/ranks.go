package copies

import (
	"slices"

	"github.com/chash/chash/internal/core"
)

// ranks gives the ranks of a locator, which may end early, repeat a node or invent one.
// It remembers the long ones: items with one hash tag crowd the first nodes of their
// rank, and would each pay to see the rest.
type ranks struct {
	locator      core.Ranker
	nodes        int
	byTag        map[string]*prefix
	size, budget int // of byTag, in positions
}

// A prefix is the start of a rank.
type prefix struct {
	nodes []int
	asked int
	whole bool
}

func newRanks(l core.Ranker, nodes, allCopies int) *ranks {
	return &ranks{locator: l, nodes: nodes, byTag: make(map[string]*prefix), budget: 4 * (allCopies + nodes)}
}

// start returns the first n places of a rank, in dst, less those that are no node.
func (r *ranks) start(dst []int, name string, n int) prefix {
	rank := r.locator.Rank(dst[:0], name, n)
	nodes := slices.DeleteFunc(rank[:min(n, len(rank))], func(node int) bool { return uint(node) >= uint(r.nodes) })
	return prefix{nodes: nodes, asked: n, whole: len(rank) < n || n == r.nodes}
}

// find shows search ever more of a rank, whose first places it has seen already,
// until it returns a node or there is no more.
func (r *ranks) find(name string, seen int, search func(nodes []int) int) int {
	if r.size > r.budget {
		r.size = 0
		clear(r.byTag)
	}
	tag := core.TagOf(r.locator, name)
	known := r.byTag[tag]
	if known == nil {
		known = &prefix{asked: seen}
		r.byTag[tag] = known
	}
	for {
		if node := search(known.nodes); node >= 0 || known.whole {
			return node
		}
		ask := min(4*known.asked, r.nodes)
		*known = r.start(make([]int, ask), name, ask)
		r.size += ask
	}
}
