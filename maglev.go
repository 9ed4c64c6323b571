package chash

import (
	"fmt"
	"math"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/maglev"
	"github.com/chash/chash/internal/core/nodeset"
)

// Maglev is the lookup table of Google's Maglev load balancer. Each node has
// its own order of preference over the slots. The nodes take turns, by name,
// to claim their best free slot, until each has its weight's share.
//
// A lookup is one hash and one load, every share is right to within one slot,
// and the order of the list is irrelevant. It is only nearly consistent: a
// change also moves keys between untouched nodes. In the default table it moves
// 1.2 times the minimum at 100 nodes, twice at 300 and six times at 1,000. A slot
// takes four bytes.
type Maglev struct {
	Hash Hash // of keys only; nil means XXHash

	// Slots is the size of the table, a prime below 2^24; 0 means 262,147.
	// With 100 slots for the lightest node, shares are within 1%; a node that is
	// due less than a slot may get none. Changing it moves most keys.
	Slots int
}

// New implements [Strategy]. It takes at most one node for each slot. The
// weights may add up to [math.MaxInt].
func (s Maglev) New(nodes []Node) (Locator, error) {
	slots, err := tableSize(s.Slots, 262147)
	if err != nil {
		return nil, err
	}
	if !maglev.IsPrime(slots) {
		return nil, fmt.Errorf("%w: Maglev.Slots is %d, which is not a prime", ErrInvalidOption, slots)
	}
	b, err := nodeset.New(nodes, math.MaxInt)
	if err != nil {
		return nil, err
	}
	if len(nodes) > slots {
		return nil, fmt.Errorf("%w: %d nodes in %d slots; raise Maglev.Slots (which moves most keys)",
			ErrTooLarge, len(nodes), slots)
	}
	l := &maglevLocator{base: b, owners: maglev.Table(b.List, uint32(slots))}
	l.Scored = core.AfterOwner(b.List, s.Hash.or(hashes.XXHash), l.IndexHash)
	return l, nil
}

type maglevLocator struct {
	base
	core.Scored
	owners []int32
}

func (l *maglevLocator) IndexHash(hash uint64) int {
	return int(l.owners[tableSlot(hash, len(l.owners))])
}

func (l *maglevLocator) Locate(key string) string { return l.Name(l.IndexHash(l.Hash(key))) }
func (l *maglevLocator) Index(key string) int     { return l.IndexHash(l.Hash(key)) }
