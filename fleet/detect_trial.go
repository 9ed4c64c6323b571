package fleet

import (
	"cmp"
	"maps"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
)

// A trial is how one candidate fares. A match without owners is one that was dropped.
type trial struct {
	Candidate
	family profile.Family

	err     error // why it refuses the nodes
	asGiven Match
	best    Match // with any reading of the keys, and any order of the nodes
}

// isVariantOf reports whether t is plain with more of its minor settings.
func (t *trial) isVariantOf(plain *trial) bool {
	if t.Name != plain.Name || len(t.Settings) <= len(plain.Settings) {
		return false
	}
	added := func(a profile.Axis) bool { return a.Minor && plain.Settings[a.Setting] == "" }
	return maps.Equal(t.family.Without(t.Settings, added), plain.Settings)
}

// try runs some trials that share a ring. If keep is set, it drops none.
func (e *evidence) try(group []*trial, keep bool) {
	var first chash.Locator
	for _, t := range group {
		var s chash.Strategy
		s, t.Go, t.err = NewStrategy(t.Name, t.Settings)
		if t.err != nil || first == nil && !keep && e.ruledOut(t, s) {
			continue
		}
		var l chash.Locator
		l, t.err = e.build(s, first)
		if t.err != nil {
			continue
		}
		first = cmp.Or(first, l)
		t.asGiven, t.best = e.tryReadings(l, keep || len(e.nodes) <= fewNodes)
		if t.family.ByPosition && t.best.Agreed < len(e.keys) {
			t.best = e.tryOrders(s, l, t.best)
		}
	}
}

// build takes over the ring of like, if that is not nil and has one.
func (e *evidence) build(s chash.Strategy, like chash.Locator) (chash.Locator, error) {
	if like != nil {
		small, _ := s.New(e.nodes[:1])
		if l := profile.WithHasherOf(like, small); l != nil {
			return l, nil
		}
	}
	return s.New(e.nodes)
}

// tryReadings screens each reading on a few keys, and checks the best three on all.
func (e *evidence) tryReadings(l chash.Locator, keep bool) (asGiven, best Match) {
	type screened struct {
		reading
		agreed int
	}
	var hopeful []screened
	few := min(len(e.keys), fewKeys)
	for _, r := range e.readings {
		if agreed := e.agreed(chash.IndexAll(l, nil, r.keys[:few])); 2*agreed >= few {
			hopeful = append(hopeful, screened{r, agreed})
		}
	}
	slices.SortStableFunc(hopeful, func(a, b screened) int { return b.agreed - a.agreed })

	if keep || hopeful != nil {
		asGiven = e.match(l, e.readings[0], nil)
	}
	best = asGiven
	for _, r := range hopeful[:min(len(hopeful), 3)] {
		if best.Agreed < len(e.keys) && (r.unescaped || r.prefix != "") {
			best = e.better(best, e.match(l, r.reading, nil))
		}
	}
	return asGiven, best
}

// better takes a match that needs more explaining only if it is close, and does more.
func (e *evidence) better(simpler, other Match) Match {
	if other.Agreed > simpler.Agreed && e.isClose(other.Agreed) {
		return other
	}
	return simpler
}

// match places the keys, and the probes too if l is close enough to be worth telling
// from others. Position i of l is node order[i], unless order is nil.
func (e *evidence) match(l chash.Locator, r reading, order []int) Match {
	place := func(keys []string) []int {
		owners := chash.IndexAll(l, nil, keys)
		if order != nil {
			for i, position := range owners {
				owners[i] = order[position]
			}
		}
		return owners
	}
	m := Match{Unescaped: r.unescaped, Prefix: r.prefix, owners: place(r.keys)}
	m.Agreed = e.agreed(m.owners)
	if e.isClose(m.Agreed) {
		m.owners = append(m.owners, place(e.probes)...)
	}
	return m
}
