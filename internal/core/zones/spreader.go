package zones

// A Walk has s meet the nodes of a key's rank in order, until s has had enough or the
// rank ends. It may repeat nodes.
type Walk[Key any] func(key Key, s *Search)

// A Spreader spreads the ranks of one walk.
type Spreader[Key any] struct {
	zones  *Zones
	walk   Walk[Key]
	isThin []bool      // by zone; nil if none is
	thin   []Walk[Key] // likewise
}

// NewSpreader returns the spreader of a walk over all nodes.
func NewSpreader[Key any](z *Zones, walk Walk[Key]) *Spreader[Key] {
	return &Spreader[Key]{zones: z, walk: walk}
}

// AddThin gives the spreader a walk over just the live nodes of one zone. It must meet some
// of them, and do so as the walk over all nodes does. For a single node, newWalk is not called.
func (sp *Spreader[Key]) AddThin(nodes []int32, newWalk func() Walk[Key]) {
	if sp.thin == nil {
		sp.isThin, sp.thin = make([]bool, sp.zones.Count), make([]Walk[Key], sp.zones.Count)
	}
	walk := func(_ Key, s *Search) { s.Meet(int(nodes[0])) }
	if len(nodes) > 1 {
		walk = newWalk()
	}
	zone := sp.zones.Of[nodes[0]]
	sp.isThin[zone], sp.thin[zone] = true, walk
}

// Spread appends the first n live nodes of a key's spread rank, for n from 1 to all of
// them. They are fewer if the rank ends early.
func (sp *Spreader[Key]) Spread(dst []int, key Key, n int, rule Rule) []int {
	s := newSearch(sp.zones, n, rule, sp.isThin)
	sp.walk(key, s)
	if s.awaitsThinZone() {
		s.isThin = nil // so that it does not stop the next walk too
		sp.thin[s.firstOpen()](key, s)
	}
	return s.end(dst)
}
