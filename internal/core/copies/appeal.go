package copies

import (
	"math"
	"math/bits"
)

// An appeal holds a number for each node, and finds nodes whose number is high
// enough without looking at the others. Each stage gives the number its own meaning.
type appeal struct {
	of      []int64 // by node
	order   []int   // the nodes, zone by zone
	slot    []int   // by node, its place in that order
	highest []int64 // a binary tree of maxima, with its root at 1 and a leaf for each slot
}

func newAppeal(order []int) *appeal {
	a := &appeal{of: make([]int64, len(order)), order: order, slot: make([]int, len(order))}
	a.highest = make([]int64, 2<<bits.Len(uint(len(order))))
	for i := range a.highest {
		a.highest[i] = math.MinInt64
	}
	for slot, node := range order {
		a.slot[node] = slot
	}
	return a
}

func (a *appeal) set(node int, value int64) {
	a.of[node] = value
	for i := len(a.highest)/2 + a.slot[node]; i > 0 && a.highest[i] != value; i /= 2 {
		a.highest[i] = value
		value = max(value, a.highest[i^1])
	}
}

// next returns the first node, from a slot on, whose appeal is at least need, or -1.
// The slot may be one past the last, and need must be above math.MinInt64.
func (a *appeal) next(slot int, need int64) int {
	if a.highest[1] < need {
		return -1
	}
	leaves := len(a.highest) / 2
	i := leaves + slot
	for a.highest[i] < need {
		i++
		i >>= bits.TrailingZeros(uint(i)) // the largest subtree that starts there
		if i == 1 {
			return -1
		}
	}
	for i < leaves {
		i *= 2
		if a.highest[i] < need {
			i++
		}
	}
	return a.order[i-leaves]
}
