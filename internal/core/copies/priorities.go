package copies

import (
	"math"
	"math/bits"
	"slices"
)

// priorities holds a number for each node, and finds nodes whose number is high enough
// without looking at the others. That is a node's claim while dealing, its price and
// level while mending, and its space while packing.
type priorities struct {
	of      []int64 // by node
	order   []int   // the nodes, zone by zone
	slot    []int   // by node, its place in that order
	highest []int64 // a binary tree of maxima, with its root at 1 and a leaf for each slot
}

func newPriorities(order []int) *priorities {
	p := &priorities{of: make([]int64, len(order)), order: order, slot: make([]int, len(order))}
	p.highest = slices.Repeat([]int64{math.MinInt64}, 2<<bits.Len(uint(len(order))))
	for slot, node := range order {
		p.slot[node] = slot
	}
	return p
}

func (p *priorities) set(node int, value int64) {
	p.of[node] = value
	for i := len(p.highest)/2 + p.slot[node]; i > 0 && p.highest[i] != value; i /= 2 {
		p.highest[i] = value
		value = max(value, p.highest[i^1])
	}
}

// next returns the first node, from a slot on, whose priority is at least need, or -1.
// The slot may be one past the last, and need must be above math.MinInt64.
func (p *priorities) next(slot int, need int64) int {
	if p.highest[1] < need {
		return -1
	}
	leaves := len(p.highest) / 2
	i := leaves + slot
	for p.highest[i] < need {
		i++
		i >>= bits.TrailingZeros(uint(i)) // the largest subtree that starts there
		if i == 1 {
			return -1
		}
	}
	for i < leaves {
		i *= 2
		if p.highest[i] < need {
			i++
		}
	}
	return p.order[i-leaves]
}
