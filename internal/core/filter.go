package core

import (
	"math"

	"github.com/chash/chash/internal/core/nodeset"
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
	findInRank(f.locator, Key{Text: key}, expected, 2*nodes, func(node int) bool {
		if isUp(f.down, node) {
			list.Add(node)
		}
		return list.Full()
	})
	return list.End()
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
