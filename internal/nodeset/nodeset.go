// Package nodeset validates and holds the node list behind every locator.
package nodeset

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// MaxNodes is the length of the longest list.
const MaxNodes = 1 << 18

// These errors are exported, and documented, by package chash.
var (
	ErrNoNodes       = errors.New("chash: no nodes")
	ErrInvalidName   = errors.New("chash: invalid node name")
	ErrDuplicateName = errors.New("chash: duplicate node name")
	ErrInvalidWeight = errors.New("chash: invalid weight")
	ErrInvalidOption = errors.New("chash: invalid option")
	ErrTooLarge      = errors.New("chash: limit exceeded")
)

// node is the underlying type of chash.Node, which cannot be imported here.
type node = struct {
	Name   string
	Weight int
}

// A List is a valid node list. It is never empty and never changes.
type List []node

// Name returns the name of node i.
func (l List) Name(i int) string { return l[i].Name }

// Weight returns the weight of node i, which is at least 1.
func (l List) Weight(i int) int { return max(l[i].Weight, 1) }

// TotalWeight returns the sum of the weights.
func (l List) TotalWeight() int {
	total := 0
	for i := range l {
		total += l.Weight(i)
	}
	return total
}

// InOrder returns every position, ascending.
func (l List) InOrder() []int {
	order := make([]int, len(l))
	for i := range order {
		order[i] = i
	}
	return order
}

// SortedBy returns every position, stably sorted by compare.
func (l List) SortedBy(compare func(i, j int) int) []int {
	order := l.InOrder()
	slices.SortFunc(order, func(i, j int) int {
		if c := compare(i, j); c != 0 {
			return c
		}
		return i - j
	})
	return order
}

// ByName returns every position, smallest name first.
func (l List) ByName() []int {
	return l.SortedBy(func(i, j int) int { return strings.Compare(l.Name(i), l.Name(j)) })
}

// Base is embedded in a locator, and gives it its Nodes method.
type Base[N ~node] struct{ List }

// New copies nodes, whose weights may add up to maxWeight, or says what is
// wrong with them.
func New[N ~node](nodes []N, maxWeight int) (Base[N], error) {
	if len(nodes) == 0 {
		return Base[N]{}, ErrNoNodes
	}
	if len(nodes) > MaxNodes {
		return Base[N]{}, fmt.Errorf("%w: %d nodes, at most %d", ErrTooLarge, len(nodes), MaxNodes)
	}
	list := make(List, len(nodes))
	for i, n := range nodes {
		list[i] = node(n)
	}
	return Base[N]{list}, list.check(maxWeight)
}

func (l List) check(maxWeight int) error {
	seen := make(map[string]int, len(l))
	room := maxWeight
	for i, n := range l {
		switch first, repeated := seen[n.Name]; {
		case n.Name == "":
			return fmt.Errorf("%w: node %d has an empty name", ErrInvalidName, i)
		case repeated:
			return fmt.Errorf("%w: %q is both node %d and node %d", ErrDuplicateName, n.Name, first, i)
		case n.Weight < 0:
			return fmt.Errorf("%w: node %q has the negative weight %d", ErrInvalidWeight, n.Name, n.Weight)
		case l.Weight(i) > room:
			return fmt.Errorf("%w: node %q takes the total weight past %d, the most for this strategy", ErrTooLarge, n.Name, maxWeight)
		}
		seen[n.Name] = i
		room -= l.Weight(i)
	}
	return nil
}

// Nodes returns a copy of the list as it was given.
func (b Base[N]) Nodes() []N {
	nodes := make([]N, len(b.List))
	for i, n := range b.List {
		nodes[i] = N(n)
	}
	return nodes
}
