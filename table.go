package chash

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/hrw"
	"github.com/chash/chash/internal/core/nodeset"
)

// Table hashes a key to one of a fixed number of slots, and gives each slot to
// its [Rendezvous] winner in advance. A lookup is one hash and one load.
//
// Adding, removing or reweighting a node moves only that node's keys, and the
// order of the list is irrelevant. A node's share is off by about 1/√(its
// slots): 2% for 100 equal nodes in the default table, 6% for 1,000. A slot
// takes a byte, or two past 256 nodes, and one rendezvous lookup to build.
type Table struct {
	Hash Hash // of keys only; nil means XXHash

	// Slots is the size of the table, up to 2^24; 0 means 2^18. Changing it
	// moves most keys, so choose it for the largest fleet that you expect:
	// 2,500 × total weight / least weight keeps the busiest node within about
	// 7%. A node that is due only a few slots may get none.
	Slots int
}

const (
	maxTableSlots = 1 << 24
	minNodeSlots  = 16 // with fewer, shares are off by over 25%
)

// New implements [Strategy]. It takes one node for every 16 slots, which is
// 16,384 by default, and never more than 65,536. The weights may add up to
// [math.MaxInt].
func (s Table) New(nodes []Node) (Locator, error) { return s.build(nodes, nil) }

// build starts from old, unless that is nil.
func (s Table) build(nodes []Node, old Locator) (Locator, error) {
	slots, err := tableSize(s.Slots, 1<<18)
	if err != nil {
		return nil, err
	}
	switch n := len(nodes); {
	case n > hrw.MaxTableNodes:
		return nil, fmt.Errorf("%w: %d nodes, and a Table holds %d; use MultiProbe",
			ErrTooLarge, n, hrw.MaxTableNodes)
	case n > slots/minNodeSlots:
		return nil, fmt.Errorf("%w: %d nodes would balance badly in %d slots; "+
			"set Table.Slots to at least %d (which moves most keys), or use MultiProbe",
			ErrTooLarge, n, slots, n*minNodeSlots)
	}
	b, err := nodeset.New(nodes, math.MaxInt)
	if err != nil {
		return nil, err
	}
	l := &tableLocator{base: b, slots: slots}
	l.Scored = core.Scored{Hash: s.Hash.or(hashes.XXHash), Set: hrw.New(b.List, XXHash), Owner: l.IndexHash}
	l.OwnerWins = true
	l.ScoreHash = func(hash uint64) uint64 { return hrw.SlotHash(tableSlot(hash, slots)) }
	if old, ok := old.(*tableLocator); ok {
		l.owners = l.Set.UpdatedTable(slots, &old.owners, b.Since(old.List))
	} else {
		l.owners = l.Set.Table(slots)
	}
	return l, nil
}

type tableLocator struct {
	base
	core.Scored
	slots  int
	owners hrw.Table
}

func (l *tableLocator) IndexHash(hash uint64) int {
	return l.owners.Owner(tableSlot(hash, l.slots))
}

func (l *tableLocator) Locate(key string) string { return l.Name(l.IndexHash(l.Hash(key))) }
func (l *tableLocator) Index(key string) int     { return l.IndexHash(l.Hash(key)) }

// tableSize checks the Slots option of Table or Maglev.
func tableSize(option, fallback int) (int, error) {
	switch {
	case option < 0:
		return 0, fmt.Errorf("%w: Slots is %d, below 0", ErrInvalidOption, option)
	case option > maxTableSlots:
		return 0, fmt.Errorf("%w: Slots is %d, at most %d", ErrTooLarge, option, maxTableSlots)
	}
	return cmp.Or(option, fallback), nil
}

// tableSlot scales a hash to a table without a division. The first product
// carries the bits of a narrow hash to the top, where the second reads them.
func tableSlot(hash uint64, slots int) int {
	slot, _ := bits.Mul64(hash*hashes.Golden, uint64(slots))
	return int(slot)
}
