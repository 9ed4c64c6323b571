package hrw

import (
	"math"
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
)

// A ticket is about a node's price for a key, as the bits of a float, with the node in place
// of the lowest ones. So tickets sort as the nodes rank, unless two are very close.
type ticket = uint64

const (
	nodeMask = nodeset.MaxNodes - 1
	closest  = 1 << 28 // the least difference of tickets that the error of roughCost cannot explain

	// So many tickets fit on the stack, and the sieve seldom passes more for a short rank.
	fewTickets = 32
)

// issue turns nodes into their tickets.
func (s *Set) issue(nodes []ticket, key uint64) []ticket {
	if s.oneWeight {
		for i, node := range nodes {
			nodes[i] |= math.Float64bits(1-uniform(s.score(int(node), key))) &^ nodeMask
		}
		return nodes
	}
	for i, node := range nodes {
		nodes[i] |= math.Float64bits(roughCost(s.score(int(node), key))*s.perWeight[node]) &^ nodeMask
	}
	return nodes
}

func holder(t ticket) int { return int(t & nodeMask) }

func appendHolders(dst []int, tickets []ticket) []int {
	for _, t := range tickets {
		dst = append(dst, holder(t))
	}
	return dst
}

func areClose(a, b ticket) bool { return b-a < closest }

// first reorders the tickets, and returns the first n in the order of the rank.
func (s *Set) first(tickets []ticket, key uint64, n int) []ticket {
	sortFirst(tickets, n+1)
	if n < len(tickets) && areClose(tickets[n-1], tickets[n]) {
		slices.Sort(tickets) // more may be close
	}
	for start, end := 0, 1; start < n; start, end = end, end+1 {
		for end < len(tickets) && areClose(tickets[end-1], tickets[end]) {
			end++
		}
		if end > start+1 {
			slices.SortFunc(tickets[start:end], func(a, b ticket) int { return s.compare(holder(a), holder(b), key) })
		}
	}
	return tickets[:n]
}

// sortFirst moves the n least tickets to the front, in order. It carries each ticket past all
// of those. A usual sort would stop sooner, but mispredict that branch.
func sortFirst(tickets []ticket, n int) {
	switch {
	case n <= 4 && len(tickets) >= 4:
		sortFirstFour(tickets)
	case n > 2*shortRank:
		slices.Sort(tickets)
	default:
		for i, t := range tickets {
			for j, other := range tickets[:min(i, n)] {
				tickets[j], t = ordered(other, t)
			}
			tickets[i] = t
		}
	}
}

// sortFirstFour keeps the four least tickets in registers.
func sortFirstFour(tickets []ticket) {
	a, b := ordered(tickets[0], tickets[1])
	c, d := ordered(tickets[2], tickets[3])
	a, c = ordered(a, c)
	b, d = ordered(b, d)
	b, c = ordered(b, c)
	for i, t := range tickets[4:] {
		a, t = ordered(a, t)
		b, t = ordered(b, t)
		c, t = ordered(c, t)
		d, tickets[4+i] = ordered(d, t)
	}
	tickets[0], tickets[1], tickets[2], tickets[3] = a, b, c, d
}

func ordered(a, b ticket) (lesser, greater ticket) { return min(a, b), max(a, b) }
