package chash

import (
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
)

// A snapshot is one state of a Cluster. It never changes once it is published.
// Its methods give positions in members, and -1 for no owner.
type snapshot[V any] struct {
	built   // zero if there are no members
	members []Member[V]
	byName  map[string]int

	down       []bool
	live       int            // how many members are up
	liveWeight float64        // their total weight
	healthy    bool           // there are members, and all are up
	up         ranker         // of the members that are up; nil if none is
	liveZones  *nodeset.Zones // of the same, if there are zones and some member is down
}

// withMembers returns the state that has these members instead, yet to be marked.
// It checks them itself, as the strategy may be a careless one.
func (s *snapshot[V]) withMembers(strategy Strategy, members []Member[V]) (next snapshot[V], err error) {
	if len(members) == 0 {
		return next, nil
	}
	nodes := s.nodes
	next.members, next.byName = slices.Clone(members), s.byName
	if !slices.EqualFunc(members, nodes, func(m Member[V], n Node) bool { return n == Node{m.Name, m.Weight} }) {
		nodes = make([]Node, len(members))
		for i, m := range members {
			nodes[i] = Node{m.Name, m.Weight}
		}
		next.byName, err = nodeset.Positions(nodes)
		if err != nil {
			return next, err
		}
	}
	next.built, err = s.next(strategy, nodes)
	return next, err
}

// marked returns a copy of s in which just the given positions are down.
func (s snapshot[V]) marked(down []bool) *snapshot[V] {
	s.down, s.live, s.liveWeight = down, 0, 0
	for i := range s.members {
		if !down[i] {
			s.live++
			s.liveWeight += s.weight(i)
		}
	}
	s.healthy = s.live > 0 && s.live == len(s.members)
	s.up, s.liveZones = nil, nil
	if s.live > 0 {
		s.up = without(s.locator, down)
		if zones := zonesOf(s.locator); zones != nil && !s.healthy {
			s.liveZones = zones.Without(down)
		}
	}
	return &s
}

func (s *snapshot[V]) markedAs(down bool) []Member[V] {
	count := s.live
	if down {
		count = len(s.members) - s.live
	}
	members := make([]Member[V], 0, count)
	for i, m := range s.members {
		if s.down[i] == down {
			members = append(members, m)
		}
	}
	return members
}

func (s *snapshot[V]) weight(i int) float64 { return float64(max(s.members[i].Weight, 1)) }

func (s *snapshot[V]) isUp(i int) bool { return uint(i) < uint(len(s.down)) && !s.down[i] }

func (s *snapshot[V]) member(i int) (m Member[V]) {
	if i >= 0 {
		m = s.members[i]
	}
	return m
}

func (s *snapshot[V]) index(key string) int {
	if s.healthy {
		if owner := s.locator.Index(key); uint(owner) < uint(len(s.members)) {
			return owner
		}
	}
	if s.live == 0 {
		return -1
	}
	return s.up.Index(key)
}

// indexAll overwrites buf with the owner of each key.
func (s *snapshot[V]) indexAll(buf []int, keys []string) []int {
	owners := buf[:0]
	if s.live > 0 {
		owners = IndexAll(s.locator, owners, keys)
	}
	for len(owners) < len(keys) {
		owners = append(owners, -1)
	}
	for i, key := range keys {
		if !s.isUp(owners[i]) {
			owners[i] = s.index(key)
		}
	}
	return owners[:len(keys)]
}

// replicas appends the key's first n replicas.
func (s *snapshot[V]) replicas(dst []int, key string, n int) []int {
	switch {
	case s.live == 0:
		return dst
	case s.liveZones != nil:
		return s.liveZones.SpreadRank(dst, n, func(dst []int, n int) []int { return s.up.Rank(dst, key, n) })
	}
	return s.up.Rank(dst, key, n)
}

func (s *snapshot[V]) group(buf, keys []string, yield func(Member[V], []string) bool) {
	eachGroup(buf, keys,
		func(dst []int) []int { return s.indexAll(dst, keys) },
		func(owner int, keys []string) bool { return yield(s.member(owner), keys) })
}
