package chash

import (
	"slices"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/nodeset"
)

// Members returns a copy of the members, up or down, in list order.
func (c *Cluster[V]) Members() []Member[V] { return slices.Clone(c.load().members) }

// Live returns a copy of the members that are up, in list order.
func (c *Cluster[V]) Live() []Member[V] { return c.load().markedAs(false) }

// Down returns a copy of the members that are down, in list order.
func (c *Cluster[V]) Down() []Member[V] { return c.load().markedAs(true) }

func (s *snapshot[V]) markedAs(down bool) []Member[V] {
	count := s.Count
	if down {
		count = len(s.members) - s.Count
	}
	members := make([]Member[V], 0, count)
	for i, m := range s.members {
		if s.Down[i] == down {
			members = append(members, m)
		}
	}
	return members
}

// IsUp reports whether a member has this name and is up.
func (c *Cluster[V]) IsUp(name string) bool {
	s := c.load()
	i, ok := s.byName[name]
	return ok && !s.Down[i]
}

// Clone returns a cluster in the same state, in constant time. A change to either leaves
// the other alone, so it can keep the old view while data moves, or try a change out.
// The members' values are shared, as by assignment.
func (c *Cluster[V]) Clone() *Cluster[V] {
	clone := &Cluster[V]{strategy: c.strategy}
	clone.state.Store(c.state.Load())
	return clone
}

// Locator returns a locator of the members that are up now, in list order, or false if
// there are none. Later changes to the cluster do not reach it. To plan where a store's
// copies belong, take it from a clone in which every member is marked up.
//
// With false the locator is nil. A function that can return an error refuses that.
// [IndexAll], [GroupByOwner], [IndexBytes] and [LocateBytes] must not be given it.
//
// Its Index is [Cluster.Lookup], and its Rank is [Cluster.Replicas]. Where a client profile
// would give up, it goes on in list order, as a [Router] does. It keeps the zones of [Zoned],
// for [AssignCopies] and [Fingerprint], and the speed of [IndexAll]. The call takes linear time.
func (c *Cluster[V]) Locator() (Locator, bool) {
	s := c.load()
	if s.Count == 0 {
		return nil, false
	}
	live := make(nodeset.List, 0, s.Count)
	for _, i := range nodeset.Up(s.Down) {
		live = append(live, s.nodes[i])
	}
	return &viewLocator{base{List: live}, core.NewView(s.Live)}, true
}

type viewLocator struct {
	base
	core.View
}

func (l *viewLocator) Locate(key string) string { return l.Name(l.Index(key)) }
