package chash

import (
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/nodeset"
)

// A Member is a node of a [Cluster] with the caller's own value for it, such as
// a connection.
type Member[V any] struct {
	Name   string // hashed exactly as given
	Weight int    // relative share; the zero value means 1
	Value  V
}

// A Cluster places keys on a list of members that changes, and whose members
// may be down. Make one with [NewCluster]. It is safe for concurrent use.
//
// Each call answers from one state of the cluster. Lookups take no lock,
// allocate nothing and never wait for a change. A change is atomic, and one that
// is refused leaves everything as it was.
//
// A key belongs to the first member in its [Locator.Rank] that is up. It has no
// owner if the cluster is empty or wholly down, or if the strategy is a client
// profile and the client would give up before it found a live node.
type Cluster[V any] struct {
	strategy Strategy
	state    atomic.Pointer[snapshot[V]]

	// A rebuild holds only the first, so marking a node never waits for one.
	rebuilding sync.Mutex
	publishing sync.Mutex
}

// A snapshot is one state of a Cluster. It never changes once it is published.
type snapshot[V any] struct {
	core.Live
	locator    Locator     // nil if there are no members
	homes      core.Ranker // the same, and safe from its wrong answers
	members    []Member[V]
	nodes      []Node
	byName     map[string]int
	liveWeight float64
}

func (s *snapshot[V]) weight(i int) float64 { return float64(max(s.members[i].Weight, 1)) }

// member returns the zero Member for -1.
func (s *snapshot[V]) member(i int) (m Member[V]) {
	if i >= 0 {
		m = s.members[i]
	}
	return m
}

// NewCluster returns a cluster of the members, all up. There may be none.
func NewCluster[V any](s Strategy, members ...Member[V]) (*Cluster[V], error) {
	if s == nil {
		return nil, errNilStrategy
	}
	if len(members) == 0 {
		if err := checkOptions(s); err != nil {
			return nil, err
		}
	}
	c := &Cluster[V]{strategy: s}
	if err := c.Replace(members...); err != nil {
		return nil, err
	}
	return c, nil
}

// load returns the current state. That of the zero Cluster is empty.
func (c *Cluster[V]) load() *snapshot[V] {
	if s := c.state.Load(); s != nil {
		return s
	}
	return new(snapshot[V])
}

// Lookup returns the owner of key, or the zero Member and false if it has none.
func (c *Cluster[V]) Lookup(key string) (Member[V], bool) {
	s := c.load()
	if s.Healthy {
		if owner := s.locator.Index(key); uint(owner) < uint(len(s.members)) {
			return s.members[owner], true
		}
	}
	owner := s.Index(key)
	return s.member(owner), owner >= 0
}

// LookupAll appends the owner of each key to dst, using [IndexAll]. A key
// without an owner gets the zero Member, whose Name is empty.
func (c *Cluster[V]) LookupAll(dst []Member[V], keys []string) []Member[V] {
	s, owners := c.load(), nodeset.Buffers.Get(0)
	defer nodeset.Buffers.Put(owners)
	*owners = s.IndexAll(*owners, keys)
	dst = slices.Grow(dst, len(keys))
	for _, owner := range *owners {
		dst = append(dst, s.member(owner))
	}
	return dst
}

// GroupByOwner is like the function [GroupByOwner], but yields members. Keys
// without an owner form a group under the zero Member, whose Name is empty.
func (c *Cluster[V]) GroupByOwner(buf, keys []string) iter.Seq2[Member[V], []string] {
	return func(yield func(Member[V], []string) bool) { c.load().group(buf, keys, yield) }
}

func (s *snapshot[V]) group(buf, keys []string, yield func(Member[V], []string) bool) {
	core.EachGroup(buf, keys,
		func(dst []int) []int { return s.IndexAll(dst, keys) },
		func(owner int, keys []string) bool { return yield(s.member(owner), keys) })
}

// Replicas appends to dst the first n members in the key's rank that are up,
// or as many as there are. Over [Zoned] it spreads those that are up once more, so
// that no zone holds a second copy while another with a live member holds none.
func (c *Cluster[V]) Replicas(dst []Member[V], key string, n int) []Member[V] {
	s := c.load()
	return s.ranked(dst, s.Up, key, n)
}

// Homes is [Cluster.Replicas] as if no member were down: where the key's copies belong.
// A store writes to those of them that are up, and so to no stand-in.
func (c *Cluster[V]) Homes(dst []Member[V], key string, n int) []Member[V] {
	s := c.load()
	return s.ranked(dst, s.homes, key, n)
}

// ranked appends the members that r gives as the key's replicas, or none if it is nil.
func (s *snapshot[V]) ranked(dst []Member[V], r core.Ranker, key string, n int) []Member[V] {
	if r == nil {
		return dst
	}
	rank := nodeset.Buffers.Get(0)
	defer nodeset.Buffers.Put(rank)
	*rank = core.Replicas(r, *rank, key, n)
	for _, i := range *rank {
		dst = append(dst, s.members[i])
	}
	return dst
}
