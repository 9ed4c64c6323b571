package profile

import (
	"slices"

	"github.com/chash/chash/internal/core/mem"
)

// A Rendezvous describes a client that scores every node for a key, and ranks
// the nodes by their scores.
type Rendezvous struct {
	Base
	Order []int // an earlier node wins a tie

	// Score stores the score of Order[i] in scores[i]. It may append to buf, and returns it.
	Score func(scores []uint32, key string, buf []byte) []byte

	ZeroLoses  bool // the client never fails over to a score of 0
	NoFailover bool
}

var (
	scorePool    mem.Pool[uint32]
	standingPool mem.Pool[standing]
)

// scores returns a slice that the caller must put back in the pool.
func (c *Rendezvous) scores(key string) *[]uint32 {
	scores, buf := scorePool.Get(len(c.Order)), buffers.Get(0)
	defer buffers.Put(buf)
	*buf = c.Score(*scores, key, *buf)
	return scores
}

// A standing sorts as its node ranks: it is the complement of the score, followed by
// the node's place in Order.
type standing uint64

func newStanding(score uint32, place int) standing { return standing(^score)<<32 | standing(place) }
func (s standing) score() uint32                   { return ^uint32(s >> 32) }
func (s standing) place() int                      { return int(uint32(s)) }

// Locate implements [chash.Locator].
func (c *Rendezvous) Locate(key string) string { return c.Name(c.Index(key)) }

// Index implements [chash.Locator].
func (c *Rendezvous) Index(key string) int {
	scores, best := c.scores(key), ^standing(0)
	defer scorePool.Put(scores)
	for place, score := range *scores {
		best = min(best, newStanding(score, place))
	}
	return c.Order[best.place()]
}

// Rank implements [chash.Locator].
func (c *Rendezvous) Rank(dst []int, key string, n int) []int {
	scores, standings := c.scores(key), standingPool.Get(len(c.Order))
	defer scorePool.Put(scores)
	defer standingPool.Put(standings)
	for place, score := range *scores {
		(*standings)[place] = newStanding(score, place)
	}
	slices.Sort(*standings)
	for i, s := range *standings {
		if i >= n || i > 0 && (c.NoFailover || c.ZeroLoses && s.score() == 0) {
			break
		}
		dst = append(dst, c.Order[s.place()])
	}
	return dst
}

// An Entry is a text that is hashed in front of a key for a node.
type Entry struct {
	Prefix string
	Place  int // of the node in Order
}

// BestEntry returns the Score that is the highest hash of a node's entries.
func BestEntry(h Hasher[uint32], entries []Entry) func(scores []uint32, key string, buf []byte) []byte {
	const batch = 32
	return func(scores []uint32, key string, buf []byte) []byte {
		texts, sums := parts.Get(batch), scorePool.Get(batch)
		defer parts.Put(texts)
		defer scorePool.Put(sums)
		clear(scores)
		for next := 0; next < len(entries); next += batch {
			entries := entries[next:min(next+batch, len(entries))]
			buf = buf[:0]
			for i, e := range entries {
				start := len(buf)
				buf = append(append(buf, e.Prefix...), key...)
				(*texts)[i] = mem.String(buf[start:])
			}
			h.sumAll(*sums, (*texts)[:len(entries)])
			for i, e := range entries {
				scores[e.Place] = max(scores[e.Place], (*sums)[i])
			}
		}
		return buf
	}
}
