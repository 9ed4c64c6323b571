package copies

import (
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
)

// zones says how an item's copies may be spread. Dealt out a round at a time, they
// give each zone rounds − 1 copies, or one for each of its nodes if that is fewer.
// The last round has lastRound copies, for any zones that have a node left.
type zones struct {
	of      []int   // by node
	members [][]int // by zone; both zones and nodes are in order of name
	order   []int   // the members, joined

	copies, rounds, lastRound int
}

// newZones takes each node's zone under any numbers.
func newZones(nodes nodeset.List, given []int32, copies int) *zones {
	z := &zones{of: make([]int, len(nodes)), copies: copies, lastRound: copies}
	numbers := make(map[int32]int)
	for _, node := range nodes.ByName() {
		zone, ok := numbers[given[node]]
		if !ok {
			zone = len(z.members)
			numbers[given[node]] = zone
			z.members = append(z.members, nil)
		}
		z.of[node] = zone
		z.members[zone] = append(z.members[zone], node)
	}
	z.order = slices.Concat(z.members...)

	open := slices.Clone(z.members)
	for z.rounds = 1; z.lastRound > len(open); z.rounds++ {
		z.lastRound -= len(open)
		open = slices.DeleteFunc(open, func(members []int) bool { return len(members) == z.rounds })
	}
	return z
}

// A spread is a set of nodes that one item may have, or a part of such a set.
type spread struct {
	*zones
	has    []bool // by node
	inZone []int
	late   int // how many zones have a copy of the last round
}

func newSpread(z *zones) spread {
	return spread{zones: z, has: make([]bool, len(z.of)), inZone: make([]int, len(z.members))}
}

// accepts reports whether node may join the set.
func (s *spread) accepts(node int) bool { return !s.has[node] && s.acceptsZone(s.of[node]) }

func (s *spread) acceptsZone(zone int) bool {
	round := s.inZone[zone] + 1
	return round < s.rounds || round == s.rounds && s.late < s.lastRound
}

func (s *spread) add(node int) {
	count := &s.inZone[s.of[node]]
	if *count+1 == s.rounds {
		s.late++
	}
	*count++
	s.has[node] = true
}

func (s *spread) remove(node int) {
	count := &s.inZone[s.of[node]]
	if *count == s.rounds {
		s.late--
	}
	*count--
	s.has[node] = false
}
