package hrw

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/chash/chash/internal/core/mem"
)

// Rank appends the first n nodes in the rank of a key's hash.
func (s *Set) Rank(dst []int, hash uint64, n int) []int {
	const few = 16 // for more, one pass and a sort beat a pass for each
	n = min(n, len(s.members))
	switch {
	case n <= 0:
		return dst
	case n == 1:
		return append(dst, s.Winner(hash))
	case n > few || s.ties || s.mixed != nil:
		return s.selected(dst, s.members, s.weight, xorshift(hash), n)
	}
	return s.merged(dst, xorshift(hash), n)
}

// RankAmong is Subset(members).Rank, for members that are too seldom ranked to be worth a set.
func (s *Set) RankAmong(dst []int, members []int32, hash uint64, n int) []int {
	return s.selected(dst, members, s.weightOf(members), xorshift(hash), min(n, len(members)))
}

// A candidate is one node's claim on a key.
type candidate struct {
	cost  float64
	score uint64
	node  int
}

var candidatePool mem.Pool[candidate]

func (s *Set) candidate(node int, score uint64) candidate {
	if s.oneWeight { // the scores alone decide
		return candidate{0, score, node}
	}
	return candidate{cost(score) / float64(s.nodes.Weight(node)), score, node}
}

// bestBelow returns the candidate of g's best node with a score under below.
func (s *Set) bestBelow(g *group, key, below uint64) candidate {
	score := maxScore(g.seeds, key, below)
	return s.candidate(s.nodeOf(g, key, score), score)
}

// compare is the definition of the rank.
func (s *Set) compare(a, b candidate) int {
	switch {
	case a.cost != b.cost:
		return cmp.Compare(a.cost, b.cost)
	case a.score != b.score:
		return cmp.Compare(b.score, a.score)
	}
	return strings.Compare(s.nodes.Name(a.node), s.nodes.Name(b.node))
}

// selected sorts only the nodes whose cost may be under a limit. It starts with
// a limit that a few more than n should meet, and raises it until n do.
func (s *Set) selected(dst []int, members []int32, weight float64, key uint64, n int) []int {
	pooled := candidatePool.Get(len(members))
	defer candidatePool.Put(pooled)
	for limit := (float64(n) + 1.5*math.Sqrt(float64(n)) + 1) / weight; ; limit *= 4 {
		found := (*pooled)[:0]
		for _, node := range members {
			score := s.score(int(node), key)
			if (1-uniform(score))*s.perWeight[node] < limit*margin {
				found = append(found, s.candidate(int(node), score))
			}
		}
		if len(found) < n {
			continue
		}
		slices.SortFunc(found, s.compare)
		if found[n-1].cost < limit || len(found) == len(members) {
			for _, c := range found[:n] {
				dst = append(dst, c.node)
			}
			return dst
		}
	}
}

// merged draws nodes from the groups, best first. There must be no ties.
func (s *Set) merged(dst []int, key uint64, n int) []int {
	if len(s.groups) == 1 {
		g, score := &s.groups[0], uint64(0)
		for range n {
			score = maxScore(g.seeds, key, score)
			dst = append(dst, s.nodeOf(g, key, score))
		}
		return dst
	}

	heads := make([]candidate, 0, maxGroups)
	for i := range s.groups {
		heads = append(heads, s.bestBelow(&s.groups[i], key, 0))
	}
	for {
		best := 0
		for i := 1; i < len(heads); i++ {
			if s.compare(heads[i], heads[best]) < 0 {
				best = i
			}
		}
		taken := heads[best]
		dst = append(dst, taken.node)
		n--
		if n == 0 {
			return dst
		}
		heads[best] = s.bestBelow(&s.groups[best], key, taken.score)
		if heads[best].score >= taken.score {
			heads[best].cost = math.Inf(1) // the search wrapped: the group is spent
		}
	}
}

// Sort puts any of the list's nodes in the order of a key's rank.
func (s *Set) Sort(nodes []int, hash uint64) {
	var small [16]candidate
	all := small[:0]
	if len(nodes) > len(small) {
		pooled := candidatePool.Get(len(nodes))
		defer candidatePool.Put(pooled)
		all = (*pooled)[:0]
	}
	key := xorshift(hash)
	for _, node := range nodes {
		all = append(all, s.candidate(node, s.score(node, key)))
	}
	slices.SortFunc(all, s.compare)
	for i, c := range all {
		nodes[i] = c.node
	}
}
