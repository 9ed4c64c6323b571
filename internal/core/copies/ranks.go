package copies

import (
	"slices"

	"github.com/chash/chash/internal/core"
)

// ranks gives the ranks of a locator, which may end early, repeat a node or invent one.
// It remembers the long ones: items with one hash tag crowd the first nodes of their
// rank, and would each pay to see the rest.
type ranks struct {
	locator       core.Ranker
	nodes, copies int
	byTag         map[string]*core.PartialRank
	size, budget  int // of byTag, in nodes
}

func (r Request) ranksOf(l core.Ranker) *ranks {
	byTag, budget := make(map[string]*core.PartialRank), 4*(len(r.Items)*r.Copies+len(r.Nodes))
	return &ranks{locator: l, nodes: len(r.Nodes), copies: r.Copies, byTag: byTag, budget: budget}
}

// favourites returns, in dst, a node of the rank for each copy, less those that are invented.
func (r *ranks) favourites(dst []int, name string) []int {
	rank := r.locator.Rank(dst[:0], name, r.copies)
	invented := func(node int) bool { return uint(node) >= uint(r.nodes) }
	return slices.DeleteFunc(rank[:min(r.copies, len(rank))], invented)
}

// search is [core.PartialRank.Search], for when no favourite will do.
func (r *ranks) search(name string, choose func(nodes []int) int) int {
	if r.size > r.budget {
		r.size = 0
		clear(r.byTag)
	}
	tag := core.TagOf(r.locator, name)
	rank := r.byTag[tag]
	if rank == nil {
		rank = new(core.PartialRank)
		rank.Limit(4*r.copies, r.nodes)
		r.byTag[tag] = rank
	}
	known := rank.Len()
	node := rank.Search(r.locator, core.Key{Text: name}, choose)
	r.size += rank.Len() - known
	return node
}
