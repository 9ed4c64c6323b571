package core

import (
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
	"github.com/chash/chash/internal/core/zones"
)

// A Circle ranks the nodes as it meets them on a walk round a ring.
type Circle struct {
	Hash  func(key string) uint64 // the low 32 bits count
	Ring  ring.Ring
	Size  int  // of the list
	Whole bool // every node has a point
	MD5   bool // Hash is ketama's, which is quicker in batches
}

// IndexHash is Index for the key with this hash.
func (c *Circle) IndexHash(hash uint64) int { return c.Ring.Owner(uint32(hash)) }

// IndexAll implements [Batcher].
func (c *Circle) IndexAll(dst []int, keys []string) []int {
	start := len(dst)
	if c.MD5 {
		dst = md5batch.AppendWords(dst, keys)
	} else {
		for _, key := range keys {
			dst = append(dst, int(c.Hash(key)))
		}
	}
	c.Ring.Resolve(dst[start:])
	return dst
}

// Rank implements [Ranker].
func (c *Circle) Rank(dst []int, key string, n int) []int { return c.RankHash(dst, c.Hash(key), n) }

// RankHash is Rank for the key with this hash.
func (c *Circle) RankHash(dst []int, hash uint64, n int) []int {
	list := nodeset.NewRanking(dst, n, c.Size)
	c.Ring.Rank(&list, uint32(hash), nil)
	return list.End()
}

// Split implements [Splitter].
func (c *Circle) Split(z *zones.Zones) Spread {
	return func(dst []int, key Key, n int, again bool) []int {
		p := z.Pick(n, again)
		c.show(p, uint32(key.HashBy(c.Hash)))
		return p.End(dst)
	}
}

func (c *Circle) show(p *zones.Picker, hash uint32) {
	p.Whole = c.Whole
	for node := range c.Ring.Walk(hash) {
		if p.Wants(node) && p.Add(node) {
			return
		}
	}
}

// Without implements [Skipper].
func (c *Circle) Without(down []bool) Ranker { return &liveCircle{c, down, countUp(down)} }

// A liveCircle walks past the points of the nodes that are down.
type liveCircle struct {
	all  *Circle
	down []bool
	live int
}

func (c *liveCircle) Index(key string) int {
	return c.all.Ring.FirstUp(uint32(c.all.Hash(key)), c.down)
}

func (c *liveCircle) Rank(dst []int, key string, n int) []int {
	list := nodeset.NewRanking(dst, min(n, c.live), len(c.down))
	c.all.Ring.Rank(&list, uint32(c.all.Hash(key)), c.down)
	return list.End()
}
