package core

import (
	"slices"
	"sync"

	"github.com/chash/chash/internal/core/hashes"
)

// A PartialRank is as much of one key's rank as has been needed so far. It asks for
// more by steps, as a long rank is costly and seldom needed.
type PartialRank struct {
	nodes       []int
	room        []int // empty; nodes lies there, unless a faulty ranker has returned memory of its own
	whole       bool
	first, most int // see Limit
	refused     int // by Resume
}

// Reset readies p for another key.
func (p *PartialRank) Reset() { *p = PartialRank{room: p.room} }

// Limit makes the first step ask for first nodes, and ends the rank after most, until the
// next Reset. Without it, the first step asks for two, and the ranker must end the rank.
func (p *PartialRank) Limit(first, most int) { p.first, p.most = first, most }

// Len returns how many nodes are known.
func (p *PartialRank) Len() int { return len(p.nodes) }

func (p *PartialRank) grow(r Ranker, key Key, factor int) {
	ask := max(2, p.first, factor*len(p.nodes))
	if p.most > 0 {
		ask = min(ask, p.most)
	}
	p.room = slices.Grow(p.room, ask)
	rank := key.rank(r, p.room, ask)
	p.nodes = rank[:min(ask, len(rank))]
	p.whole = len(rank) < ask || ask == p.most
}

// Find offers the nodes of the key's rank in turn, and returns the first that
// accept takes, or -1.
func (p *PartialRank) Find(r Ranker, key Key, accept func(node int) bool) int {
	return p.Search(r, key, func(nodes []int) int {
		if i := slices.IndexFunc(nodes, accept); i >= 0 {
			return nodes[i]
		}
		return -1
	})
}

var partialRanks = sync.Pool{New: func() any { return new(PartialRank) }}

// findInRank is Find for a rank that is needed once, within a Limit. It reports whether accept took a node.
func findInRank(r Ranker, key Key, first, most int, accept func(node int) bool) bool {
	p := partialRanks.Get().(*PartialRank)
	defer partialRanks.Put(p)
	p.Reset()
	p.Limit(first, most)
	return p.Find(r, key, accept) >= 0
}

// Search is Find for a caller that takes many nodes at a time, and returns one of them or -1.
func (p *PartialRank) Search(r Ranker, key Key, choose func(nodes []int) int) int {
	for offered := 0; ; p.grow(r, key, 4) {
		node := choose(p.nodes[min(offered, len(p.nodes)):])
		if node >= 0 || p.whole {
			return node
		}
		offered = len(p.nodes)
	}
}

// Resume is Find for an accept that never takes a node that it once refused. It starts
// at the last one taken, and r may have lost refused nodes since then.
func (p *PartialRank) Resume(r Ranker, key Key, accept func(node int) bool) int {
	for {
		for i, node := range p.nodes[p.refused:] {
			if accept(node) {
				p.refused += i
				return node
			}
		}
		p.refused = len(p.nodes)
		if p.whole {
			return -1
		}
		p.grow(r, key, 2) // more slowly, as the nodes that r has lost make room for new ones
		p.refused = 0
	}
}

// A RankCache holds the ranks of keys that have overflowed. A hot key overflows
// again and again, and further down its rank than any other.
type RankCache struct {
	entries [256]cachedRank
	epoch   uint64 // an entry of another is void
}

type cachedRank struct {
	epoch uint64
	key   []byte
	rank  PartialRank
}

// maxCachedKey bounds the cache's memory.
const maxCachedKey = 256

// Clear must be called before the first Find, and whenever the ranker changes.
func (c *RankCache) Clear() { c.epoch++ }

// Find is [PartialRank.Find] for any key.
func (c *RankCache) Find(r Ranker, key string, accept func(node int) bool) int {
	e := &c.entries[hashes.XXHash(key)%uint64(len(c.entries))]
	if e.epoch != c.epoch || string(e.key) != key {
		e.epoch = 0
		e.rank.Reset()
		if len(key) <= maxCachedKey {
			e.epoch, e.key = c.epoch, append(e.key[:0], key...)
		}
	}
	return e.rank.Find(r, Key{Text: key}, accept)
}
