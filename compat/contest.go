package compat

import (
	"slices"

	"github.com/chash/chash/internal/alias"
	"github.com/chash/chash/internal/md5batch"
	"github.com/chash/chash/internal/scratch"
)

// A contest describes a rendezvous client. A node's score is the highest hash
// of one of its prefixes followed by the key, and the nodes rank by score.
type contest struct {
	base
	order      []int // an earlier node wins a tie
	entries    []entry
	hash       hasher
	spell      func(dst []byte, key string) []byte // appends the key as it is hashed
	zeroLoses  bool                                // the client never picks a score of 0
	noFailover bool
}

type entry struct {
	prefix string
	place  int // of its node in order
}

// A bid sorts as its node ranks: it is the complement of the score, followed by
// the node's place in order.
type bid uint64

func newBid(score uint32, place int) bid { return bid(^score)<<32 | bid(place) }
func (b bid) score() uint32              { return ^uint32(b >> 32) }
func (b bid) place() int                 { return int(uint32(b)) }

var bidPool scratch.Pool[bid]

// bids returns each node's bid, for the caller to put back in the pool.
func (c *contest) bids(key string) *[]bid {
	bids, buf := bidPool.Get(len(c.order)), buffers.Get(0)
	defer buffers.Put(buf)
	for place := range *bids {
		(*bids)[place] = newBid(0, place)
	}
	text := c.spell(*buf, key)
	spelled := len(text)

	const batch = 32
	var texts [batch]string
	var digests [batch]md5batch.Digest
	for entries := range slices.Chunk(c.entries, batch) {
		text = text[:spelled]
		for i, e := range entries {
			start := len(text)
			text = append(append(text, e.prefix...), text[:spelled]...)
			texts[i] = alias.String(text[start:])
		}
		if c.hash.isMD5 {
			md5batch.SumAll(digests[:], texts[:len(entries)])
		}
		for i, e := range entries {
			score := digests[i][0]
			if !c.hash.isMD5 {
				score = c.hash.sum(texts[i])
			}
			(*bids)[e.place] = min((*bids)[e.place], newBid(score, e.place))
		}
	}
	*buf = text
	return bids
}

func (c *contest) Locate(key string) string { return c.Name(c.Index(key)) }

func (c *contest) Index(key string) int {
	bids := c.bids(key)
	defer bidPool.Put(bids)
	return c.order[slices.Min(*bids).place()]
}

func (c *contest) Rank(dst []int, key string, n int) []int {
	bids := c.bids(key)
	defer bidPool.Put(bids)
	slices.Sort(*bids)
	for i, b := range *bids {
		if i >= n || i > 0 && (c.noFailover || c.zeroLoses && b.score() == 0) {
			break
		}
		dst = append(dst, c.order[b.place()])
	}
	return dst
}
