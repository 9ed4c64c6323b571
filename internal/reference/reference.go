// Package reference is spec/README.md in plain Go: the ten strategies and Zoned.
//
// It shares no code with chash, whose tests hold the tuned code against it. It is
// slow, checks no input and has no defaults. Never tune it.
package reference

import (
	"cmp"
	"slices"
)

// A Node has a name that no other has, and a weight of 1 or more.
type Node struct {
	Name   string
	Weight int
}

// A Ranker takes a key's hash, and returns the position of every node, the owner's first.
type Ranker func(h uint64) []int

// sorted returns the positions of the nodes in the order of compare, and where that ties, of name.
func sorted(nodes []Node, compare func(a, b int) int) []int {
	positions := make([]int, len(nodes))
	for i := range positions {
		positions[i] = i
	}
	slices.SortFunc(positions, func(a, b int) int {
		return cmp.Or(compare(a, b), cmp.Compare(nodes[a].Name, nodes[b].Name))
	})
	return positions
}
