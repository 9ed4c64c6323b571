// Package nodeset validates and holds the node list behind every locator.
package nodeset

import (
	"errors"
	"fmt"
	"math"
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

// CompareNames orders nodes i and j by name.
func (l List) CompareNames(i, j int) int { return strings.Compare(l.Name(i), l.Name(j)) }

// ByName returns every position, smallest name first.
func (l List) ByName() []int { return l.SortedBy(l.CompareNames) }

// PerWeight gives a node count for each unit of its weight.
func (l List) PerWeight(count int) func(node int) int {
	return func(node int) int { return count * l.Weight(node) }
}

// Base is embedded in a locator, and gives it its Nodes method.
type Base[N ~node] struct{ List }

// New copies nodes, whose weights may add up to maxWeight, or says what is
// wrong with them.
func New[N ~node](nodes []N, maxWeight int) (Base[N], error) {
	if _, err := check(nodes, maxWeight); err != nil {
		return Base[N]{}, err
	}
	list := make(List, len(nodes))
	for i, n := range nodes {
		list[i] = node(n)
	}
	return Base[N]{list}, nil
}

// Positions returns the position of each name, or says what is wrong with the
// nodes whatever the strategy.
func Positions[N ~node](nodes []N) (map[string]int, error) { return check(nodes, math.MaxInt) }

func check[N ~node](nodes []N, maxWeight int) (positions map[string]int, err error) {
	if len(nodes) == 0 {
		return nil, ErrNoNodes
	}
	if len(nodes) > MaxNodes {
		return nil, fmt.Errorf("%w: %d nodes, at most %d", ErrTooLarge, len(nodes), MaxNodes)
	}
	positions = make(map[string]int, len(nodes))
	room := maxWeight
	for i := range nodes {
		n := node(nodes[i])
		switch first, repeated := positions[n.Name]; {
		case n.Name == "":
			return nil, fmt.Errorf("%w: node %d has an empty name", ErrInvalidName, i)
		case repeated:
			return nil, fmt.Errorf("%w: %q is both node %d and node %d", ErrDuplicateName, n.Name, first, i)
		case n.Weight < 0:
			return nil, fmt.Errorf("%w: node %q has the negative weight %d", ErrInvalidWeight, n.Name, n.Weight)
		case max(n.Weight, 1) > room:
			return nil, fmt.Errorf("%w: node %q takes the total weight past %d, the most for this strategy",
				ErrTooLarge, n.Name, maxWeight)
		}
		positions[n.Name] = i
		room -= max(n.Weight, 1)
	}
	return positions, nil
}

// Nodes returns a copy of the list as it was given.
func (b Base[N]) Nodes() []N {
	nodes := make([]N, len(b.List))
	for i, n := range b.List {
		nodes[i] = N(n)
	}
	return nodes
}

// Up returns the positions that are not down, ascending.
func Up(down []bool) []int32 {
	up := make([]int32, 0, len(down))
	for node, isDown := range down {
		if !isDown {
			up = append(up, int32(node))
		}
	}
	return up
}
