package hrw

import "math/bits"

// The kernels take seeds in multiples of this. Shorter lists are quicker
// without a kernel.
const vector = 8

// A group is the nodes of one weight.
type group struct {
	seeds     []uint64 // if more than a vector, padded with repeats
	table     []int32  // open addressing, from seed to node; -1 is free
	shift     uint8    // leaves as many bits as the table has slots for
	perWeight float64  // 1/weight
}

func (s *Set) newGroup(members []int32) group {
	// The table is sparse because a collision costs a mispredicted branch.
	size := bits.Len(uint(8*len(members) - 1))
	g := group{
		seeds:     make([]uint64, 0, len(members)),
		table:     make([]int32, 1<<size),
		shift:     uint8(64 - size),
		perWeight: 1 / float64(s.nodes.Weight(int(members[0]))),
	}
	for i := range g.table {
		g.table[i] = -1
	}
	for _, node := range members {
		entry := s.entry(&g, s.seeds[node])
		if *entry < 0 {
			*entry = node
			g.seeds = append(g.seeds, s.seeds[node])
			continue
		}
		s.ties = true
		if s.nodes[node].Name < s.nodes[*entry].Name {
			*entry = node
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
		if e := &g.table[i&(len(g.table)-1)]; *e < 0 || s.seeds[*e] == seed {
			return e
		}
	}
}

// nodeOf returns the node of g that has the given score for key.
func (s *Set) nodeOf(g *group, key, score uint64) int {
	return int(*s.entry(g, score*inverse^key))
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
