package core

import (
	"math"
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/zones"
)

// This file serves the locators that have no abilities, by asking them for ever longer
// ranks. It survives one that repeats a node, invents a position or has extra nodes.

// A filter drops the nodes that are down from a rank.
type filter struct {
	locator Ranker
	down    []bool
	live    int
}

func countUp(down []bool) (up int) {
	for _, isDown := range down {
		if !isDown {
			up++
		}
	}
	return up
}

func isUp(down []bool, node int) bool { return uint(node) < uint(len(down)) && !down[node] }

func (f *filter) Index(key string) int {
	if owner := f.locator.Index(key); isUp(f.down, owner) {
		return owner
	}
	return firstOf(f, key)
}

// firstOf returns the first node in a key's rank, or -1.
func firstOf(r Ranker, key string) int {
	buf := nodeset.Buffers.Get(1)
	defer nodeset.Buffers.Put(buf)
	if rank := r.Rank((*buf)[:0], key, 1); len(rank) > 0 {
		return rank[0]
	}
	return -1
}

func (f *filter) Rank(dst []int, key string, n int) []int {
	n = min(n, f.live)
	if n <= 0 {
		return dst
	}
	nodes := len(f.down)
	expected := int(math.Ceil(float64(n) * float64(nodes) / float64(f.live)))
	list := nodeset.NewRanking(dst, n, nodes)
	show(f.locator, Key{Text: key}, expected, 2*nodes, func(node int) bool {
		if isUp(f.down, node) {
			list.Add(node)
		}
		return list.Full()
	})
	return list.End()
}

// showPrefixes is show for a Picker.
func showPrefixes(p *zones.Picker, z *zones.Zones, l Ranker, key Key, ask, most int) (final bool) {
	return show(l, key, ask, most, func(node int) bool {
		return uint(node) < uint(len(z.Of)) && p.Wants(node) && p.Add(node)
	})
}

// show passes up to most nodes of a key's rank to enough, and reports whether that
// ended it. It asks for more by steps, as a long rank is costly and seldom needed.
func show(l Ranker, key Key, ask, most int, enough func(node int) bool) bool {
	buf := nodeset.Buffers.Get(0)
	defer nodeset.Buffers.Put(buf)
	for shown := 0; ; shown, ask = ask, min(4*ask, most) {
		*buf = slices.Grow((*buf)[:0], ask)
		rank := key.rank(l, *buf, ask)
		for _, node := range rank[min(shown, len(rank)):] {
			if enough(node) {
				return true
			}
		}
		if len(rank) < ask || ask >= most {
			return false
		}
	}
}

// InListOrder returns the first node that suits, going round a list of so many from
// the key's owner, or -1. That is the order of failover once a rank has ended.
func InListOrder(l Ranker, key string, nodes int, suits func(node int) bool) int {
	start := int(uint(l.Index(key)) % uint(nodes))
	for step := range nodes {
		if node := (start + step) % nodes; suits(node) {
			return node
		}
	}
	return -1
}
