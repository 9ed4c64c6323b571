package hrw

import (
	"math"

	"github.com/chash/chash/internal/core/mem"
)

// A shortRank has at most so many nodes.
const shortRank = 16

// Rank appends the first n nodes in the rank of a key's hash.
func (s *Set) Rank(dst []int, hash uint64, n int) []int {
	size := len(s.members)
	n = min(n, size)
	switch {
	case n <= 0:
		return dst
	case n == 1:
		return append(dst, s.Winner(hash))
	case s.isEven && n < 4 && s.sieve != nil && size <= tuning.mostGlanced:
		return s.atAGlance(dst, xorshift(hash), n)
	case s.isEven && n <= shortRank && size <= tuning.mostRescored[min(n, 4)-2]:
		return s.byPasses(dst, xorshift(hash), n)
	case s.sieve == nil:
		return s.RankAmong(dst, s.members, hash, n)
	}
	return s.bySieve(dst, xorshift(hash), n)
}

// SeldomInFirst reports whether no member is among the first n for more than one key in 16.
func (s *Set) SeldomInFirst(n int) bool { return n == 0 || s.isEven && n <= len(s.members)/16 }

// atAGlance ranks up to three members of one weight by their scores' top bits, if those leave
// no doubt. Its kernel gives the best four tops, each above its position, and may repeat one.
// The kernel's plain twin is [Set.byPasses].
func (s *Set) atAGlance(dst []int, key uint64, n int) []int {
	var best [4]uint32
	bestFour(&best, &s.sieve.blocks[0], len(s.members), key)
	sure := best[0]>>16+mostCarry <= math.MaxUint16 // or it may be a low score that has wrapped
	for i := range n {
		sure = sure && best[i]>>16 > best[i+1]>>16+mostCarry
	}
	if !sure {
		return s.bySieve(dst, key, n)
	}
	for _, top := range best[:n] {
		dst = append(dst, int(s.members[uint16(top)]))
	}
	return dst
}

// byPasses finds each next node of the only group with a pass over all of them. In a small
// set that is quicker than the sieve, as it has no branch to mispredict.
func (s *Set) byPasses(dst []int, key uint64, n int) []int {
	g, score := &s.groups[0], uint64(0)
	for range n {
		score = maxScore(g.seeds, key, score)
		dst = append(dst, s.nodeOf(g, key, score))
	}
	return dst
}

var (
	ticketPool mem.Pool[ticket]
	hitPool    mem.Pool[hit]
)

func (s *Set) bySieve(dst []int, key uint64, n int) []int {
	if n <= shortRank {
		var room [fewTickets]ticket
		var hits [fewTickets]hit
		if best := s.sifted(room[:], hits[:], key, n); best != nil {
			return appendHolders(dst, best)
		}
	}
	room, hits := ticketPool.Get(len(s.members)), hitPool.Get(len(s.sieve.blocks))
	defer ticketPool.Put(room)
	defer hitPool.Put(hits)
	return appendHolders(dst, s.sifted(*room, *hits, key, n))
}

// RankAmong is Subset(members).Rank, for a [SmallSet] of members.
func (s *Set) RankAmong(dst []int, members []int32, hash uint64, n int) []int {
	var room [SmallSet]ticket
	for i, node := range members {
		room[i] = ticket(node)
	}
	key := xorshift(hash)
	return appendHolders(dst, s.first(s.issue(room[:len(members)], key), key, min(n, len(members))))
}

// Sort puts any of the list's nodes in the order of a key's rank.
func (s *Set) Sort(nodes []int, hash uint64) {
	var room [SmallSet]ticket
	tickets, key := room[:], xorshift(hash)
	if len(nodes) > len(room) {
		pooled := ticketPool.Get(len(nodes))
		defer ticketPool.Put(pooled)
		tickets = *pooled
	}
	for i, node := range nodes {
		tickets[i] = ticket(node)
	}
	appendHolders(nodes[:0], s.first(s.issue(tickets[:len(nodes)], key), key, len(nodes)))
}
