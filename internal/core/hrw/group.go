package hrw

import (
	"math"
	"math/bits"
	"slices"
)

// The kernels take seeds in multiples of this. Shorter lists are quicker
// without a kernel.
const vector = 8

// A group is the nodes of one weight.
type group struct {
	seeds     []uint64 // if more than a vector, padded with repeats
	table     []int32  // open addressing, from seed to node + 1; 0 is free
	shift     uint8    // leaves as many bits as the table has slots for
	perWeight float64  // 1/weight
	hasTies   bool     // some nodes have one seed
}

// maxGroups is the most distinct weights that are kept in groups.
const maxGroups = 16

// byWeight returns the members of each weight, or nil if the groups would be too
// many or too small to be quick.
func (s *Set) byWeight() (groups [][]int32) {
	if s.oneWeight {
		return [][]int32{s.members}
	}
	most := min(maxGroups, max(4, len(s.members)/16))
	for _, node := range s.members {
		weight := s.nodes.Weight(int(node))
		g := slices.IndexFunc(groups, func(group []int32) bool { return s.nodes.Weight(int(group[0])) == weight })
		switch {
		case g >= 0:
			groups[g] = append(groups[g], node)
		case len(groups) == most:
			return nil
		default:
			groups = append(groups, []int32{node})
		}
	}
	return groups
}

func (s *Set) newGroup(members []int32) group {
	// The table is sparse because a collision costs a mispredicted branch.
	size := bits.Len(uint(8*len(members) - 1))
	g := group{
		seeds:     make([]uint64, 0, len(members)+vector),
		table:     make([]int32, 1<<size),
		shift:     uint8(64 - size),
		perWeight: s.perWeight[members[0]],
	}
	for _, node := range members {
		entry := s.entry(&g, s.seeds[node])
		if *entry == 0 {
			*entry = node + 1
			g.seeds = append(g.seeds, s.seeds[node])
			continue
		}
		g.hasTies = true
		if s.nodes[node].Name < s.nodes[*entry-1].Name {
			*entry = node + 1
		}
	}
	for len(g.seeds) > vector && len(g.seeds)%vector != 0 {
		g.seeds = append(g.seeds, g.seeds[0])
	}
	return g
}

// entry returns the place in g's table that holds seed, or is free for it.
func (s *Set) entry(g *group, seed uint64) *int32 {
	for i := int(seed * multiplier >> (g.shift & 63)); ; i++ {
		if e := &g.table[i&(len(g.table)-1)]; *e == 0 || s.seeds[*e-1] == seed {
			return e
		}
	}
}

// nodeOf returns the node of g that has the given score for key.
func (s *Set) nodeOf(g *group, key, score uint64) int {
	return int(*s.entry(g, score*inverse^key)) - 1
}

// groupsWinner is Winner for a few distinct weights.
func (s *Set) groupsWinner(key uint64) int {
	// Positive floats order like their bits, and integers compare without a branch.
	least, second := int64(math.MaxInt64), int64(math.MaxInt64)
	var best, bestScore uint64
	for i := range s.groups {
		g := &s.groups[i]
		score := maxScore(g.seeds, key, 0)
		bound := int64(math.Float64bits((1 - uniform(score)) * g.perWeight))
		better := uint64((bound - least) >> 63) // all ones or all zeros
		best ^= (best ^ uint64(i)) & better
		bestScore ^= (bestScore ^ score) & better
		least, second = min(least, bound), min(second, max(least, bound))
	}
	if math.Float64frombits(uint64(least))*margin < math.Float64frombits(uint64(second))*uniform(bestScore) {
		return s.nodeOf(&s.groups[best], key, bestScore)
	}
	first := s.nodeOf(&s.groups[best], key, bestScore)
	for i := range s.groups {
		g := &s.groups[i]
		if rival := s.nodeOf(g, key, maxScore(g.seeds, key, 0)); rival != first && s.beats(rival, first, key) {
			first = rival
		}
	}
	return first
}

// maxScoreGo returns the highest score under below. If there is none, as when
// below is 0, it returns the highest of all: the subtraction wraps the scores
// under below to the top. It is the plain twin of the vector kernels.
func maxScoreGo(seeds []uint64, key, below uint64) uint64 {
	var a, b uint64
	for ; len(seeds) >= 4; seeds = seeds[4:] {
		a = max(a, max((key^seeds[0])*multiplier-below, (key^seeds[1])*multiplier-below))
		b = max(b, max((key^seeds[2])*multiplier-below, (key^seeds[3])*multiplier-below))
	}
	for _, seed := range seeds {
		a = max(a, (key^seed)*multiplier-below)
	}
	return max(a, b) + below
}
