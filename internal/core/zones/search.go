package zones

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

// A Search meets the nodes of a rank in order, and picks the first N of the spread rank.
type Search struct {
	N    int
	Rule Rule

	zones  *Zones
	isThin []bool // see [Spreader]

	// These are all zero between searches, so a search costs nothing for what it does not meet.
	counts []count // by zone: the nodes that it has met
	hasMet []bool  // by node

	met       []int32
	picks     []pick
	bar       place // once there are N picks, a node must be before the last one
	mostDelay int32 // of any pick

	// No zone reopens, so these only advance. They are positions in zones.Live.
	open, alsoOpen int
}

// A pick is a live node that may be among the first N.
type pick struct {
	place
	met int32 // its position in [Search.met]
}

const mostInserted = 1024 // see [Search.pick]

var searches = sync.Pool{New: func() any { return new(Search) }}

func newSearch(z *Zones, n int, rule Rule, isThin []bool) *Search {
	s := searches.Get().(*Search)
	if len(s.counts) < z.Count {
		s.counts = make([]count, z.Count)
	}
	if len(s.hasMet) < len(z.Of) {
		s.hasMet = make([]bool, len(z.Of))
	}
	s.N, s.Rule, s.zones, s.isThin = n, rule, z, isThin
	s.bar, s.mostDelay, s.open, s.alsoOpen = place{round: math.MaxInt32}, 0, 0, 0
	return s
}

// Wants reports whether a node could change the result. A walk may leave out the others.
func (s *Search) Wants(node int) bool { return s.isOpen(s.zones.Of[node]) && !s.hasMet[node] }

// Meet takes the next node of the rank, and reports whether the search has had enough.
func (s *Search) Meet(node int) (enough bool) {
	if !s.Wants(node) {
		return false
	}
	ahead := &s.counts[s.zones.Of[node]]
	if s.zones.Down[node] {
		ahead.dead++
	} else {
		s.pick(pick{s.Rule.place(*ahead), int32(len(s.met))})
		ahead.live++
	}
	s.met, s.hasMet[node] = append(s.met, int32(node)), true
	s.open = s.nextOpen(s.open)
	return s.open == len(s.zones.Live) || s.awaitsThinZone()
}

// MeetLive is Meet for a walk that leaves the dead nodes out. If they matter, it calls
// deadAhead to ask how many of the node's zone rank ahead of it.
func (s *Search) MeetLive(node int, deadAhead func() int) (enough bool) {
	if zone := s.zones.Of[node]; s.Wants(node) && s.deadMatter(zone) {
		s.counts[zone].dead = int32(deadAhead())
		s.met = append(s.met, int32(node)) // so that the count is cleared, even if it closes the zone
	}
	return s.Meet(node)
}

// pick puts p in its place, which is nearly always close to the end. But in a long list
// it could be far from there each time, so that is sorted only now and then.
func (s *Search) pick(p pick) {
	s.picks, s.mostDelay = append(s.picks, p), max(s.mostDelay, p.delay)
	switch picks := s.picks; {
	case s.N <= mostInserted:
		for i := len(picks) - 1; i > 0 && p.before(picks[i-1].place); i-- {
			picks[i], picks[i-1] = picks[i-1], p
		}
	case len(picks) == s.N || len(picks) > s.N+s.N/8:
		s.sortPicks()
	default:
		return
	}
	if len(s.picks) >= s.N {
		s.picks, s.bar = s.picks[:s.N], s.picks[s.N-1].place
	}
}

func (s *Search) sortPicks() {
	slices.SortFunc(s.picks, func(a, b pick) int {
		return int(cmp.Or(a.round-b.round, a.delay-b.delay, a.met-b.met))
	})
}

// isOpen reports whether a zone has a live node left that could be among the first N.
func (s *Search) isOpen(zone int32) bool {
	met := s.counts[zone]
	return s.Rule.place(met).before(s.bar) && met.live < s.zones.sizes[zone].live
}

// nextOpen returns the first position in zones.Live, from i on, of an open zone, or else its length.
func (s *Search) nextOpen(i int) int {
	live := s.zones.Live
	if s.bar == (place{}) { // not even a zone that has not been met is open
		return len(live)
	}
	for i < len(live) && !s.isOpen(live[i]) {
		i++
	}
	return i
}

func (s *Search) firstOpen() int32 { return s.zones.Live[s.open] }

// awaitsThinZone reports whether all that is left to do is to meet the live nodes of a thin zone.
func (s *Search) awaitsThinZone() bool {
	if s.isThin == nil || s.open == len(s.zones.Live) || !s.isThin[s.firstOpen()] {
		return false
	}
	return s.isAlone() && !s.deadMatter(s.firstOpen())
}

// isAlone reports whether the first open zone is the only one.
func (s *Search) isAlone() bool {
	s.alsoOpen = s.nextOpen(max(s.alsoOpen, s.open+1))
	return s.alsoOpen == len(s.zones.Live)
}

// deadMatter reports whether the dead nodes that an open zone has left could change the result.
// They only add to its nodes' delay. If it alone is open, and has as much delay as any
// pick, its nodes are the last of their rounds already.
func (s *Search) deadMatter(zone int32) bool {
	met := s.counts[zone]
	if met.dead == s.zones.sizes[zone].dead {
		return false
	}
	return !s.isAlone() || s.Rule.place(met).delay < s.mostDelay
}

// end appends the picks. The search must not be used again.
func (s *Search) end(dst []int) []int {
	if s.N > mostInserted {
		s.sortPicks()
	}
	for _, p := range s.picks[:min(s.N, len(s.picks))] {
		dst = append(dst, int(s.met[p.met]))
	}
	for _, node := range s.met {
		s.hasMet[node], s.counts[s.zones.Of[node]] = false, count{}
	}
	s.met, s.picks = s.met[:0], s.picks[:0]
	s.zones, s.isThin = nil, nil // the pool must not keep them alive
	searches.Put(s)
	return dst
}
