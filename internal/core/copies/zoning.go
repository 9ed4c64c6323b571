package copies

import (
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/zones"
)

// A zoning says how many of an item's copies each zone may hold. Dealt out a round at a
// time, they give each zone rounds − 1 copies, or one for each of its nodes if that is
// fewer. The last round has lastRound copies, for any zones that have a node left.
type zoning struct {
	of      []int   // by node
	members [][]int // by zone; both zones and nodes are in order of name
	order   []int   // the members, joined

	copies, rounds, lastRound int
}

// newZoning takes each node's zone under any name. There must be a node for each copy.
func newZoning[Name comparable](nodes nodeset.List, zoneOf []Name, copies int) *zoning {
	byName, names := nodes.ByName(), make([]Name, len(nodes))
	for i, node := range byName {
		names[i] = zoneOf[node]
	}
	numbered := zones.New(names)
	z := &zoning{of: make([]int, len(nodes)), members: make([][]int, numbered.Count), copies: copies, lastRound: copies}
	for i, node := range byName {
		zone := int(numbered.Of[i])
		z.of[node], z.members[zone] = zone, append(z.members[zone], node)
	}
	z.order = slices.Concat(z.members...)

	left := slices.Clone(z.members) // the zones that have a node left
	for z.rounds = 1; z.lastRound > len(left); z.rounds++ {
		z.lastRound -= len(left)
		left = slices.DeleteFunc(left, func(members []int) bool { return len(members) == z.rounds })
	}
	return z
}

// An openRow is the nodes of the open item, counted by zone.
type openRow struct {
	*zoning
	has    []bool // by node
	inZone []int
	late   int // how many zones have a copy of the last round
}

func newOpenRow(z *zoning) openRow {
	return openRow{zoning: z, has: make([]bool, len(z.of)), inZone: make([]int, len(z.members))}
}

// accepts reports whether node may join the row.
func (r *openRow) accepts(node int) bool { return !r.has[node] && r.acceptsZone(r.of[node]) }

func (r *openRow) acceptsZone(zone int) bool {
	round := r.inZone[zone] + 1
	return round < r.rounds || round == r.rounds && r.late < r.lastRound
}

func (r *openRow) add(node int) {
	count := &r.inZone[r.of[node]]
	if *count+1 == r.rounds {
		r.late++
	}
	*count++
	r.has[node] = true
}

func (r *openRow) remove(node int) {
	count := &r.inZone[r.of[node]]
	if *count == r.rounds {
		r.late--
	}
	*count--
	r.has[node] = false
}
