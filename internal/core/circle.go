package core

import (
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
	"github.com/chash/chash/internal/core/zones"
)

// A Circle ranks the nodes as it meets them on a walk round a ring.
type Circle struct {
	Hash    func(key string) uint64 // the low 32 bits count
	Ring    ring.Ring
	Weights nodeset.List
	MD5     bool // Hash is ketama's, which is quicker in batches

	// PointsOf, unless nil, makes the points of a few nodes anew, which is quicker than a pass over all.
	PointsOf func(nodes []int32) ring.Points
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
	list := nodeset.NewRanking(dst, n, len(c.Weights))
	c.Ring.Rank(&list, uint32(hash), nil)
	return list.End()
}

// Split implements [Splitter]. A thin zone gets a ring of its own.
func (c *Circle) Split(z *zones.Zones) SpreadFunc {
	const thinBy = 32 // a walk is quick, and a new ring is not
	spreader, thin := zones.NewSpreader(z, ringWalker{&c.Ring}.walk), z.Thin(c.Weights, thinBy)
	var parts []ring.Points
	if c.PointsOf == nil && thin != nil {
		parts = c.Ring.Parts(thin, len(c.Weights))
	}
	for i, nodes := range thin {
		switch {
		case parts == nil:
			spreader.AddThin(nodes, func() zones.Walk[uint32] { return ringWalker{c.PointsOf(nodes).Ring()}.walk })
		case len(parts[i]) > 0: // a profile may give a light node none
			spreader.AddThin(nodes, func() zones.Walk[uint32] { return ringWalker{parts[i].Ring()}.walk })
		}
	}
	return func(dst []int, key Key, n int, rule zones.Rule) []int {
		return spreader.Spread(dst, uint32(key.HashBy(c.Hash)), n, rule)
	}
}

type ringWalker struct{ ring *ring.Ring }

func (w ringWalker) walk(hash uint32, s *zones.Search) {
	for node := range w.ring.Walk(hash) {
		if s.Wants(node) && s.Meet(node) { // asking first saves most calls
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
