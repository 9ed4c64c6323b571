package hrw

import (
	"math"
	"slices"

	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/core/nodeset"
)

// A ticket is a node's price for a key, as the bits of a float, with the node in place
// of the lowest ones. So tickets sort as the nodes rank, unless two prices are very close.
type ticket = uint64

const (
	nodeMask = nodeset.MaxNodes - 1

	// So many tickets fit on the stack, and the sieve seldom passes more for a short rank.
	fewTickets = 48
)

var ticketPool mem.Pool[ticket]

func (s *Set) ticket(node int, key uint64) ticket {
	return math.Float64bits(s.price(node, s.score(node, key)))&^nodeMask | ticket(node)
}

func holder(t ticket) int       { return int(t & nodeMask) }
func areClose(a, b ticket) bool { return a^b <= nodeMask }

// Rank appends the first n nodes in the rank of a key's hash.
func (s *Set) Rank(dst []int, hash uint64, n int) []int {
	n = min(n, len(s.members))
	switch {
	case n <= 0:
		return dst
	case n == 1:
		return append(dst, s.Winner(hash))
	case s.sieve == nil:
		return s.RankAmong(dst, s.members, hash, n)
	}
	if n <= fewTickets/3 {
		var room [fewTickets]ticket
		if best := s.sifted(room[:], xorshift(hash), n); best != nil {
			return appendHolders(dst, best)
		}
	}
	room := ticketPool.Get(len(s.members) + 2*blockNodes)
	dst = appendHolders(dst, s.sifted(*room, xorshift(hash), n))
	ticketPool.Put(room)
	return dst
}

// RankAmong is Subset(members).Rank, for members that are too few to be worth a set.
func (s *Set) RankAmong(dst []int, members []int32, hash uint64, n int) []int {
	return rankAmong(s, dst, members, hash, n)
}

// Sort puts any of the list's nodes in the order of a key's rank.
func (s *Set) Sort(nodes []int, hash uint64) { rankAmong(s, nodes[:0], nodes, hash, len(nodes)) }

func rankAmong[Node int | int32](s *Set, dst []int, members []Node, hash uint64, n int) []int {
	var room [SmallSet]ticket
	tickets := room[:]
	if len(members) > len(room) {
		pooled := ticketPool.Get(len(members))
		defer ticketPool.Put(pooled)
		tickets = *pooled
	}
	key := xorshift(hash)
	for i, node := range members {
		tickets[i] = s.ticket(int(node), key)
	}
	return appendHolders(dst, s.first(tickets[:len(members)], key, min(n, len(members))))
}

func appendHolders(dst []int, tickets []ticket) []int {
	for _, t := range tickets {
		dst = append(dst, holder(t))
	}
	return dst
}

// first returns the first n tickets in the order of the rank. It overwrites them all.
func (s *Set) first(tickets []ticket, key uint64, n int) []ticket {
	if n < 4 {
		least := leastFour(tickets)
		if !anyClose(least[:n+1]) {
			for i := range n {
				tickets[i] = least[i]
			}
			return tickets[:n]
		}
	}
	slices.Sort(tickets)
	if anyClose(tickets[:min(n+1, len(tickets))]) {
		slices.SortFunc(tickets, func(a, b ticket) int { return s.compare(holder(a), holder(b), key) })
	}
	return tickets[:n]
}

// leastFour has no branch to mispredict, which a sort has for each ticket.
func leastFour(tickets []ticket) [4]ticket {
	var a, b, c, d ticket = math.MaxUint64, math.MaxUint64, math.MaxUint64, math.MaxUint64
	for _, t := range tickets {
		d = min(d, max(c, t))
		c = min(c, max(b, t))
		b = min(b, max(a, t))
		a = min(a, t)
	}
	return [4]ticket{a, b, c, d}
}

func anyClose(sorted []ticket) bool {
	for i := 1; i < len(sorted); i++ {
		if areClose(sorted[i-1], sorted[i]) {
			return true
		}
	}
	return false
}
