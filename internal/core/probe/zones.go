package probe

import (
	"slices"

	"github.com/chash/chash/internal/core/zones"
)

// A Split index spreads ranks over zones. The live nodes of a thin zone lie far down
// a rank, so they have an index of their own.
type Split struct {
	all    *Index
	zones  *zones.Zones
	thin   []bool // nil if no zone is
	byZone []*Index
}

// Split returns the index for z, of a whole one.
func (ix *Index) Split(z *zones.Zones) *Split {
	const thinBy = 8 // times less live weight than an even share of all weight
	s, total := &Split{all: ix, zones: z}, float64(ix.nodes.TotalWeight())
	up, _ := z.Members()
	for zone, nodes := range up {
		if len(nodes) == 0 || ix.tally(nodes).total*thinBy*float64(z.Count) > total {
			continue
		}
		if s.thin == nil {
			s.thin, s.byZone = make([]bool, z.Count), make([]*Index, z.Count)
		}
		slices.SortFunc(nodes, func(a, b int32) int { return ix.nodes.CompareNames(int(a), int(b)) })
		own := &Index{nodes: ix.nodes, points: ix.points}
		own.build(nodes)
		s.thin[zone], s.byZone[zone] = true, own.finish()
	}
	return s
}

// Spread appends the first n live nodes of a key's spread rank. For n and again, see [zones.Zones.Pick].
func (s *Split) Spread(dst []int, p Probes, n int, again bool) []int {
	picker := s.zones.Pick(n, again)
	picker.Whole, picker.Thin = true, s.thin
	s.all.walk(p, 2*n, picker, picker.Add)
	if zone := picker.Awaited(); zone >= 0 {
		s.byZone[zone].walk(p, n, picker, picker.Add)
	}
	return picker.End(dst)
}
