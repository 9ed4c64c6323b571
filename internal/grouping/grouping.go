// Package grouping sorts keys by owner, in time linear in the keys alone.
package grouping

import (
	"slices"
	"sync"
)

type workspace struct {
	owners []int    // of each key
	order  []int    // the distinct owners, as first met
	ends   []int    // for owner+1; all zero between uses
	keys   []string // a copy, as the result may overwrite them
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// Each moves the keys into buf, grouped by the owners that place appends for
// them, and yields each owner with its group. An owner is -1 or more.
func Each(buf, keys []string, place func(dst []int) []int, yield func(owner int, keys []string) bool) {
	w := workspaces.Get().(*workspace)
	w.owners = place(w.owners[:0])
	buf = slices.Grow(buf[:0], len(keys))[:len(keys)]
	w.sort(buf, keys)

	start := 0
	for _, owner := range w.order {
		end := w.ends[owner+1]
		if !yield(owner, buf[start:end:end]) {
			break
		}
		start = end
	}
	for _, owner := range w.order {
		w.ends[owner+1] = 0
	}
	workspaces.Put(w) // not deferred: a panic in yield leaves it dirty
}

// sort is a counting sort that visits only the counts in use.
func (w *workspace) sort(dst, keys []string) {
	w.order = w.order[:0]
	for _, owner := range w.owners {
		if missing := owner + 2 - len(w.ends); missing > 0 {
			w.ends = append(w.ends, make([]int, missing)...)
		}
		if w.ends[owner+1]++; w.ends[owner+1] == 1 {
			w.order = append(w.order, owner)
		}
	}
	start := 0
	for _, owner := range w.order {
		w.ends[owner+1], start = start, start+w.ends[owner+1]
	}
	w.keys = append(w.keys[:0], keys...)
	for i, owner := range w.owners {
		dst[w.ends[owner+1]] = w.keys[i]
		w.ends[owner+1]++
	}
	clear(w.keys) // the pool must not keep them alive
}
