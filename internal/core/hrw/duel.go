package hrw

import (
	"cmp"
	"math"
	"math/bits"
	"strings"
)

// compare is the definition of the rank.
func (s *Set) compare(a, b int, key uint64) int {
	scoreA, scoreB := s.score(a, key), s.score(b, key)
	return cmp.Or(
		cmp.Compare(s.price(a, scoreA), s.price(b, scoreB)),
		cmp.Compare(scoreB, scoreA),
		strings.Compare(s.nodes.Name(a), s.nodes.Name(b)))
}

// price returns a node's cost for its weight. Among equal weights, the shortfall gives the same order.
func (s *Set) price(node int, score uint64) float64 {
	if s.oneWeight {
		return 1 - uniform(score)
	}
	return cost(score) / float64(s.nodes.Weight(node))
}

// Beats reports whether node a ranks before node b for a key's hash.
func (s *Set) Beats(a, b int, hash uint64) bool { return s.beats(a, b, xorshift(hash)) }

func (s *Set) beats(a, b int, key uint64) bool {
	scoreA, scoreB := s.score(a, key), s.score(b, key)
	if s.oneWeight && scoreA != scoreB {
		return scoreA > scoreB
	}
	ua, ub := uniform(scoreA), uniform(scoreB)
	lowA, lowB := (1-ua)*s.perWeight[a], (1-ub)*s.perWeight[b]
	switch {
	case lowB*margin < lowA*ub:
		return false
	case lowA*margin < lowB*ua:
		return true
	}
	return s.compare(a, b, key) < 0
}

// lead returns a k such that, whatever their weights, a challenger loses to any node
// whose shortfall is less than its own by a factor of 2^k.
func (s *Set) lead(challengers []int) uint {
	most, least := 1, math.MaxInt
	for _, node := range challengers {
		most = max(most, s.nodes.Weight(node))
	}
	for node := range s.nodes {
		least = min(least, s.nodes.Weight(node))
	}
	return uint(min(bits.Len(uint(most/least))+2, 63)) // a cost is 1 to 2 times so small a shortfall
}

// shortfall is about 1 - uniform(score), times 2^44.
func (s *Set) shortfall(node int, key uint64) uint64 { return ^s.score(node, key) >> 20 }

// Ahead returns how many of some nodes rank before another.
func (s *Set) Ahead(some []int32, node int, hash uint64) (count int) {
	key := xorshift(hash)
	score := s.score(node, key)
	for _, other := range some {
		// Half of them may be ahead, so the usual case must be one that compiles to no branch.
		rival := s.score(int(other), key)
		ahead := rival > score
		if !s.oneWeight || rival == score {
			ahead = s.beats(int(other), node, key)
		}
		if ahead {
			count++
		}
	}
	return count
}
