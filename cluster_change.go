package chash

import (
	"fmt"
	"slices"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/nodeset"
)

// Update replaces the members by what edit makes of a copy of them, so that any
// mix of changes is one step. An error from edit or from the strategy refuses
// it. A member that keeps its name stays up or down, and a new one is up.
//
// A list with the same names and weights only replaces the values, and asks [Zoned]
// for the zones again. [Table] and the rings are updated for the members that changed,
// and other strategies are rebuilt. A strategy of your own is asked about an unchanged
// list only if its locator is one that [Zoned] made.
//
// Other changes of membership wait for edit, so it must not make any itself.
func (c *Cluster[V]) Update(edit func(members []Member[V]) ([]Member[V], error)) error {
	if edit == nil {
		return fmt.Errorf("%w: Update needs a function", ErrInvalidOption)
	}
	return c.change(marks{}, func(old []Member[V]) ([]Member[V], error) { return edit(slices.Clone(old)) })
}

// marks says which members are down after a change.
type marks struct {
	down  []string
	fresh bool // no others are; if false, a member that stays keeps its mark
}

// change is Update for an edit that leaves its argument alone.
func (c *Cluster[V]) change(m marks, edit func(old []Member[V]) ([]Member[V], error)) error {
	if c.strategy == nil {
		return fmt.Errorf("%w: the Cluster was not made by NewCluster", ErrInvalidOption)
	}
	c.rebuilding.Lock()
	defer c.rebuilding.Unlock()
	members, err := edit(c.load().members)
	if err != nil {
		return err
	}
	next, err := c.load().withMembers(c.strategy, members)
	if err != nil {
		return err
	}
	down := make([]bool, len(members))
	if err := next.set(down, m.down, true); err != nil {
		return err
	}

	c.publishing.Lock()
	defer c.publishing.Unlock()
	old := c.load() // it may have been marked in the meantime
	samePlaces := sameList(next.nodes, old.nodes) && core.ZonesOf(next.locator) == nil
	if samePlaces && (!m.fresh || slices.Equal(down, old.Down)) { // only values are new
		revalued := *old
		revalued.members = next.members
		c.state.Store(&revalued)
		return nil
	}
	for i, isDown := range old.Down {
		if !isDown || m.fresh {
			continue
		}
		if j, stays := next.byName[old.members[i].Name]; stays {
			down[j] = true
		}
	}
	c.state.Store(next.marked(down))
	return nil
}

// withMembers returns the state that has these members instead, yet to be marked.
// It checks them itself, as the strategy may be a careless one.
func (s *snapshot[V]) withMembers(strategy Strategy, members []Member[V]) (next snapshot[V], err error) {
	if len(members) == 0 {
		return next, nil
	}
	next.members, next.nodes, next.byName = slices.Clone(members), s.nodes, s.byName
	isNode := func(m Member[V], n Node) bool { return n == Node{m.Name, m.Weight} }
	sameNodes := slices.EqualFunc(members, s.nodes, isNode)
	if !sameNodes {
		next.nodes = make([]Node, len(members))
		for i, m := range members {
			next.nodes[i] = Node{m.Name, m.Weight}
		}
		next.byName, err = nodeset.Positions(next.nodes)
		if err != nil {
			return next, err
		}
	}
	next.locator, err = build(strategy, next.nodes, s.locator, sameNodes)
	if err != nil {
		return next, err
	}
	next.homes = s.homes
	if !sameNodes || core.ZonesOf(next.locator) != nil {
		next.homes = core.Without(next.locator, make([]bool, len(members)))
	}
	return next, nil
}

// marked returns a copy of s in which just the given positions are down.
func (s snapshot[V]) marked(down []bool) *snapshot[V] {
	up, weight := 0, 0 // the weights were checked, so their sum fits
	for i, n := range s.nodes {
		if !down[i] {
			up, weight = up+1, weight+max(n.Weight, 1)
		}
	}
	s.Live, s.liveWeight = core.NewLive(s.locator, down, up), float64(weight)
	return &s
}

// sameList reports whether a and b are one slice, and not just equal.
func sameList(a, b []Node) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// Replace makes members the whole list, as [Cluster.Update] would. It is cheap if
// nothing but values has changed, so it suits a list that is polled.
func (c *Cluster[V]) Replace(members ...Member[V]) error {
	return c.change(marks{}, func([]Member[V]) ([]Member[V], error) { return members, nil })
}

// Set makes members the whole list, with just the named ones down, in one step. It is as
// cheap as [Cluster.Replace], and suits a polled list that also says who is ready.
// A name in down that is no member's refuses the change.
func (c *Cluster[V]) Set(members []Member[V], down ...string) error {
	return c.change(marks{down, true}, func([]Member[V]) ([]Member[V], error) { return members, nil })
}

// Add appends members to the list. Their names must be new.
func (c *Cluster[V]) Add(members ...Member[V]) error {
	return c.change(marks{}, func(old []Member[V]) ([]Member[V], error) { return slices.Concat(old, members), nil })
}

// AddDown is like [Cluster.Add], but the members are down, and get no key until
// [Cluster.MarkUp]. Until then their keys fail over like those of any member that
// is down. With [MultiProbe], [Table], [Rendezvous] and the rings that is to their old
// owners, so nothing moves; with other strategies and with [Zoned], it may be to others.
func (c *Cluster[V]) AddDown(members ...Member[V]) error {
	var m marks
	for _, member := range members {
		m.down = append(m.down, member.Name)
	}
	return c.change(m, func(old []Member[V]) ([]Member[V], error) { return slices.Concat(old, members), nil })
}

// Remove takes the named members off the list. Lookups that have already
// returned may still be using their values.
//
// With [Modulo], [Jump] or [JumpBack], that moves the keys of other members
// too. [Cluster.MarkDown] never does.
func (c *Cluster[V]) Remove(names ...string) error {
	return c.Update(func(members []Member[V]) ([]Member[V], error) {
		gone := make([]bool, len(members))
		if err := c.load().set(gone, names, true); err != nil {
			return nil, err
		}
		kept := members[:0]
		for i, m := range members {
			if !gone[i] {
				kept = append(kept, m)
			}
		}
		return kept, nil
	})
}

// Reweight gives the members named by nodes their new weights. It refuses 0,
// which would mean 1 and not drain the member: use [Cluster.Remove] for that.
func (c *Cluster[V]) Reweight(nodes ...Node) error {
	return c.Update(func(members []Member[V]) ([]Member[V], error) {
		s, done := c.load(), make([]bool, len(members))
		for _, n := range nodes {
			i, err := s.position(n.Name)
			switch {
			case err != nil:
				return nil, err
			case done[i]:
				return nil, fmt.Errorf("%w: %q is given two weights", ErrDuplicateName, n.Name)
			case n.Weight == 0:
				return nil, fmt.Errorf("%w: 0 for %q; to give it no keys, remove it or mark it down",
					ErrInvalidWeight, n.Name)
			}
			members[i].Weight, done[i] = n.Weight, true
		}
		return members, nil
	})
}

// MarkDown sends the keys of the named members to the next live member in each
// key's rank. No other key moves, and the locator is not rebuilt. A member may be
// down already.
func (c *Cluster[V]) MarkDown(names ...string) error { return c.mark(names, true) }

// MarkUp gives the named members their keys back. A member may be up already.
func (c *Cluster[V]) MarkUp(names ...string) error { return c.mark(names, false) }

func (c *Cluster[V]) mark(names []string, isDown bool) error {
	c.publishing.Lock()
	defer c.publishing.Unlock()
	s := c.load()
	down := slices.Clone(s.Down)
	if err := s.set(down, names, isDown); err != nil {
		return err
	}
	c.state.Store(s.marked(down))
	return nil
}

// set stores value in the flag of each named member.
func (s *snapshot[V]) set(flags []bool, names []string, value bool) error {
	for _, name := range names {
		i, err := s.position(name)
		if err != nil {
			return err
		}
		flags[i] = value
	}
	return nil
}

func (s *snapshot[V]) position(name string) (int, error) {
	i, ok := s.byName[name]
	if !ok {
		return 0, fmt.Errorf("%w: %q", ErrUnknownNode, name)
	}
	return i, nil
}
