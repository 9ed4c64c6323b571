package hrw

import (
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
)

// A Table holds the winner of each slot: in a byte if the nodes allow it, which
// keeps a default table in a CPU's cache, and otherwise in two.
type Table struct {
	narrow []uint8
	wide   []uint16
}

// MaxTableNodes is the most nodes that a Table can number.
const MaxTableNodes = 1 << 16

func (s *Set) newTable(slots int) Table {
	if len(s.nodes) <= 1<<8 {
		return Table{narrow: make([]uint8, slots)}
	}
	return Table{wide: make([]uint16, slots)}
}

// Owner returns the winner of a slot.
func (t *Table) Owner(slot int) int {
	if slot < len(t.narrow) {
		return int(t.narrow[slot])
	}
	return int(t.wide[slot])
}

func (t *Table) set(slot, owner int) {
	if slot < len(t.narrow) {
		t.narrow[slot] = uint8(owner)
	} else {
		t.wide[slot] = uint16(owner)
	}
}

// SlotHash returns the hash for which the nodes compete for a slot.
func SlotHash(slot int) uint64 { return hashes.SplitMix(uint64(slot)) }

// Table finds the winner of each slot.
func (s *Set) Table(slots int) Table {
	t := s.newTable(slots)
	for slot := range slots {
		t.set(slot, s.Winner(SlotHash(slot)))
	}
	return t
}

// UpdatedTable is Table, given that of the list before a change. A slot whose
// owner stays can be lost only to a node that joins.
func (s *Set) UpdatedTable(slots int, old *Table, c nodeset.Change) Table {
	const duelCost = 16 // in nodes that Winner scores in the same time
	if (len(c.Joined)-1)*duelCost > len(s.members) {
		return s.Table(slots)
	}
	t, lead := s.newTable(slots), s.lead(c.Joined)
	for slot := range slots {
		owner := int(c.Kept[old.Owner(slot)])
		switch {
		case owner < 0:
			owner = s.Winner(SlotHash(slot))
		case len(c.Joined) > 0:
			key := xorshift(SlotHash(slot))
			for _, node := range c.Joined {
				hasChance := s.shortfall(node, key)>>lead <= s.shortfall(owner, key)
				if hasChance && s.beats(node, owner, key) {
					owner = node
				}
			}
		}
		t.set(slot, owner)
	}
	return t
}
