package core

import (
	"slices"
	"sync"
)

// A grouper sorts keys by owner, in time linear in the keys alone.
type grouper struct {
	owners []int    // of each key
	order  []int    // the distinct owners, as first met
	ends   []int    // for owner+1; all zero between uses
	keys   []string // a copy, as the result may overwrite them
}

var groupers = sync.Pool{New: func() any { return new(grouper) }}

// EachGroup moves the keys into buf, grouped by the owners that place appends for
// them, and yields each owner with its group. An owner is -1 or more.
func EachGroup(buf, keys []string, place func(dst []int) []int, yield func(owner int, keys []string) bool) {
	g := groupers.Get().(*grouper)
	g.owners = place(g.owners[:0])
	buf = slices.Grow(buf[:0], len(keys))[:len(keys)]
	g.sort(buf, keys)

	start := 0
	for _, owner := range g.order {
		end := g.ends[owner+1]
		if !yield(owner, buf[start:end:end]) {
			break
		}
		start = end
	}
	for _, owner := range g.order {
		g.ends[owner+1] = 0
	}
	groupers.Put(g) // not deferred: a panic in yield leaves it dirty
}

// sort is a counting sort that visits only the counts in use.
func (g *grouper) sort(dst, keys []string) {
	g.order = g.order[:0]
	for _, owner := range g.owners {
		if missing := owner + 2 - len(g.ends); missing > 0 {
			g.ends = append(g.ends, make([]int, missing)...)
		}
		if g.ends[owner+1] == 0 {
			g.order = append(g.order, owner)
		}
		g.ends[owner+1]++
	}
	start := 0
	for _, owner := range g.order {
		g.ends[owner+1], start = start, start+g.ends[owner+1]
	}
	g.keys = append(g.keys[:0], keys...)
	for i, owner := range g.owners {
		dst[g.ends[owner+1]] = g.keys[i]
		g.ends[owner+1]++
	}
	clear(g.keys) // the pool must not keep them alive
}
