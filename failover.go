package chash

import (
	"math"

	"github.com/chash/chash/internal/core/nodeset"
)

// A ranker places keys on some of a locator's nodes, in the order of its rank.
// Index gives -1 if the rank holds none of them.
type ranker interface {
	Index(key string) int
	Rank(dst []int, key string, n int) []int
}

// A skipper is a locator that can pass over nodes without ranking them.
type skipper interface {
	without(down []bool) ranker
}

// without returns the ranker of the nodes of l that are not down. Some node must
// be up, and down must not change afterwards. It takes linear time.
func without(l Locator, down []bool) ranker {
	if s, ok := l.(skipper); ok {
		return s.without(down)
	}
	return newFilter(l, down)
}

// A filter is the ranker for any other locator. It survives one that repeats a
// node or invents a position.
type filter struct {
	locator Locator
	down    []bool
	live    int
}

func newFilter(l Locator, down []bool) *filter { return &filter{l, down, countUp(down)} }

func countUp(down []bool) (up int) {
	for _, isDown := range down {
		if !isDown {
			up++
		}
	}
	return up
}

func (f *filter) isUp(node int) bool { return uint(node) < uint(len(f.down)) && !f.down[node] }

func (f *filter) Index(key string) int {
	if owner := f.locator.Index(key); f.isUp(owner) {
		return owner
	}
	buf := nodeset.Buffers.Get(1)
	defer nodeset.Buffers.Put(buf)
	if standIns := f.Rank((*buf)[:0], key, 1); len(standIns) > 0 {
		return standIns[0]
	}
	return -1
}

// Rank asks for more by steps, as a long rank is costly and seldom needed.
func (f *filter) Rank(dst []int, key string, n int) []int {
	n = min(n, f.live)
	if n <= 0 {
		return dst
	}
	nodes := len(f.down)
	expected := int(math.Ceil(float64(n) * float64(nodes) / float64(f.live)))
	for ask := min(expected, nodes); ; ask = min(4*ask, nodes) {
		buf := nodeset.Buffers.Get(ask)
		rank := f.locator.Rank((*buf)[:0], key, ask)
		live := nodeset.NewRanking(dst, n, nodes)
		for _, node := range rank {
			if f.isUp(node) {
				live.Add(node)
			}
		}
		nodeset.Buffers.Put(buf)
		result := live.End()
		if len(result) == len(dst)+n || len(rank) < ask || ask == nodes {
			return result
		}
	}
}

// A partialRank is as much of one key's rank as has been needed so far.
type partialRank struct {
	nodes []int
	whole bool
}

func (p *partialRank) reset() { p.nodes, p.whole = p.nodes[:0], false }

// find offers the nodes of the key's rank in turn, and returns the first that
// accept takes, or -1.
func (p *partialRank) find(r ranker, key string, accept func(node int) bool) int {
	for i := 0; ; i++ {
		if i == len(p.nodes) && !p.whole {
			ask := max(2, 2*i)
			p.nodes = r.Rank(p.nodes[:0], key, ask)
			p.whole = len(p.nodes) < ask
		}
		if i >= len(p.nodes) {
			return -1
		}
		if accept(p.nodes[i]) {
			return p.nodes[i]
		}
	}
}
