// Package hrw is rendezvous, or highest random weight, hashing.
//
// A node's score for a key is mix(hash(key) XOR hash(name)), where mix is an
// xorshift followed by a multiplication. Nodes rank by cost(score)/weight,
// lowest first, then by score, highest first, then by name. Set.compare says
// just that; the rest of the package finds the same answers sooner:
//
//   - The xorshift is linear over XOR, so it is applied once to each name
//     and once to the key. One multiplication a node is left.
//   - Among nodes of one weight the order is that of the scores, so only the
//     best of each weight needs a cost.
//   - The multiplier is odd, so a score gives back its node, and the vector
//     kernels need only find a maximum.
//   - With u = uniform(score), a cost lies between 1-u and (1-u)/u. These bounds
//     are tight for a good score, so a logarithm is seldom needed. 1-u is called
//     the score's shortfall.
//   - The first few of many nodes have a small shortfall, so a [sieve] leaves
//     only a few to be scored exactly. Small sets of one weight have quicker ways: see [Set.Rank].
package hrw

import (
	"math"

	"github.com/chash/chash/internal/core/nodeset"
)

const (
	multiplier = 2685821657736338717
	inverse    = 6415128727920758069 // of multiplier, modulo 2^64
)

func xorshift(x uint64) uint64 {
	x ^= x >> 12
	x ^= x << 25
	return x ^ x>>27
}

// margin is far above any rounding error in a bound of a cost.
const margin = 1 + 1e-6

// The crossovers are the sizes of set at which one method overtakes another on a kind of CPU.
type crossovers struct {
	mostGlanced       int    // for [Set.atAGlance]; 0 without its kernel
	mostRescored      [3]int // for [Set.byPasses], to find two nodes, three, and more
	leastSiftedWinner int
}

var withoutKernels = crossovers{mostRescored: [3]int{72, 48, 40}, leastSiftedWinner: math.MaxInt}

// A Set ranks some or all of a list of nodes. It is safe for concurrent use.
type Set struct {
	// These are by position in the list, and shared with subsets.
	nodes     nodeset.List
	seeds     []uint64  // the xorshifted hash of each name
	perWeight []float64 // 1/[Set.weight]
	oneWeight bool

	members []int32 // the positions that the set ranks

	groups []group // for winners and passes: one for each distinct weight, if there are few
	mixed  *mixed  // for winners, if there are many
	sieve  *sieve  // nil in a [SmallSet]

	isEven bool // there is one group, without ties
}

// New returns the set of nodes, whose names it hashes with hash.
func New(nodes nodeset.List, hash func(string) uint64) *Set {
	n := len(nodes)
	s := &Set{nodes: nodes, seeds: make([]uint64, n), perWeight: make([]float64, n), oneWeight: true}
	all := make([]int32, n)
	for i := range nodes {
		all[i] = int32(i)
		s.seeds[i] = xorshift(hash(nodes.Name(i)))
		s.oneWeight = s.oneWeight && nodes.Weight(i) == nodes.Weight(0)
	}
	for i := range nodes {
		s.perWeight[i] = 1 / float64(s.weight(i))
	}
	return s.Subset(all)
}

// Subset returns the set of some of the list's nodes. It keeps members, which must not be empty.
func (s *Set) Subset(members []int32) *Set {
	sub := &Set{nodes: s.nodes, seeds: s.seeds, perWeight: s.perWeight, oneWeight: s.oneWeight, members: members}
	byWeight := sub.byWeight()
	if len(members) > SmallSet {
		sub.sieve = sub.newSieve(byWeight)
	}
	for _, members := range byWeight {
		sub.groups = append(sub.groups, sub.newGroup(members))
	}
	if sub.groups == nil {
		sub.mixed = sub.newMixed()
	}
	sub.isEven = len(sub.groups) == 1 && !sub.groups[0].hasTies
	return sub
}

// weight returns that of a node, or 1 if all have the same.
func (s *Set) weight(node int) int {
	if s.oneWeight {
		return 1
	}
	return s.nodes.Weight(node)
}

func (s *Set) score(node int, key uint64) uint64 { return (key ^ s.seeds[node]) * multiplier }

// Winner returns the first node in the rank of a key's hash.
func (s *Set) Winner(hash uint64) int {
	key := xorshift(hash)
	if len(s.members) >= tuning.leastSiftedWinner {
		var room [fewTickets]ticket
		var hits [fewTickets]hit
		if best := s.sifted(room[:], hits[:], key, 1); best != nil {
			return holder(best[0])
		}
	}
	switch {
	case len(s.groups) == 1:
		g := &s.groups[0]
		return s.nodeOf(g, key, maxScore(g.seeds, key, 0))
	case s.mixed != nil:
		return s.mixedWinner(key)
	}
	return s.groupsWinner(key)
}
