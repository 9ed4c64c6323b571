package fleet

import (
	"iter"
	"slices"

	"github.com/chash/chash"
)

// A CopyMove is a change in the nodes that hold one key's copies.
type CopyMove struct {
	Key string

	// From is all the nodes that should hold a copy before the change. Gained must get the
	// newest, and Lost may drop theirs once no process uses the old placement. From and
	// Lost are in the order of the old rank, and Gained in that of the new one.
	From, Gained, Lost []string
}

// CopyMoves is [Moves] for a store that keeps each key on the first nodes of its
// rank, as many as copies. It yields the keys that gain or lose a node, in order,
// and the caller may keep each result. A key whose nodes only change places needs
// no copying, and is left out.
//
// A rank with too few nodes gives fewer copies, so Gained and Lost can differ in
// length. With copies below 1, no key has a copy to move. A nil locator holds no copies.
//
// The locators must include the nodes that are down, which [chash.Cluster.Locator] leaves
// out. docs/guide/replicas.md has the steps that move a store safely while it is in use.
func CopyMoves(from, to chash.Locator, copies int, keys iter.Seq[string]) iter.Seq[CopyMove] {
	return func(yield func(CopyMove) bool) {
		c := newCopyChange(from, to, copies)
		for key := range keys {
			if c.place(key) && !yield(c.move(key)) {
				return
			}
		}
	}
}

// Moves returns a move to each node of Gained, from the node of Lost that it
// replaces. It pairs nodes of the same zone where it can: zone is the function
// that [chash.Zoned] was given, or nil. A copy that replaces none, as the key had
// too few, comes from the old owner.
func (m CopyMove) Moves(zone func(name string) string) []Move {
	moves, lost := make([]Move, len(m.Gained)), slices.Clone(m.Lost)
	for i, to := range m.Gained {
		moves[i] = Move{Key: m.Key, To: to}
		j := slices.IndexFunc(lost, func(from string) bool { return zone != nil && zone(from) == zone(to) })
		if j >= 0 {
			moves[i].From = lost[j]
			lost = slices.Delete(lost, j, j+1)
		}
	}
	for i := range moves {
		switch {
		case moves[i].From != "":
		case len(lost) > 0:
			moves[i].From, lost = lost[0], lost[1:]
		case len(m.From) > 0:
			moves[i].From = m.From[0]
		}
	}
	return moves
}

// A copyChange finds the copies that move between two locators, a key at a time.
type copyChange struct {
	*change
	copies int

	// The nodes of the last key, by position before the change, and after it.
	oldRank, lost   []int
	newRank, gained []int

	unmatched []bool // by position after the change; all false between keys
}

func newCopyChange(from, to chash.Locator, copies int) *copyChange {
	c := newChange(newPlacer(from), newPlacer(to))
	return &copyChange{change: c, copies: max(copies, 0), unmatched: make([]bool, len(c.to.nodes))}
}

// place reports whether the key gains or loses a node.
func (c *copyChange) place(key string) bool {
	c.oldRank = c.from.locator.Rank(c.oldRank[:0], key, c.copies)
	c.newRank = c.to.locator.Rank(c.newRank[:0], key, c.copies)
	c.lost, c.gained = c.lost[:0], c.gained[:0]
	for _, j := range c.newRank {
		c.unmatched[j] = true
	}
	for _, i := range c.oldRank {
		if j := c.stays[i]; j >= 0 && c.unmatched[j] {
			c.unmatched[j] = false
		} else {
			c.lost = append(c.lost, i)
		}
	}
	for _, j := range c.newRank {
		if c.unmatched[j] {
			c.gained, c.unmatched[j] = append(c.gained, j), false
		}
	}
	return len(c.lost)+len(c.gained) > 0
}

// move describes the key that was placed last.
func (c *copyChange) move(key string) CopyMove {
	return CopyMove{key, namesAt(c.from.nodes, c.oldRank), namesAt(c.to.nodes, c.gained), namesAt(c.from.nodes, c.lost)}
}

func namesAt(nodes []chash.Node, positions []int) []string {
	names := slices.Grow([]string(nil), len(positions))
	for _, i := range positions {
		names = append(names, nodes[i].Name)
	}
	return names
}
