package chash

import (
	"github.com/chash/chash/internal/hrw"
	"github.com/chash/chash/internal/nodeset"
	"github.com/chash/chash/internal/ring"
)

// A slotList is what Modulo, Jump and JumpBack share: each node holds as many
// numbered slots in a row as its weight, and the strategy picks a number.
type slotList struct {
	base
	failover
	hash  Hash
	slots ring.Slots
}

func newSlotList(nodes []Node, hash Hash) (slotList, error) {
	b, err := nodeset.New(nodes, ring.MaxSlots)
	if err != nil {
		return slotList{}, err
	}
	return slotList{b, newFailover(b), hash.or(XXHash), ring.NewSlots(b.InOrder(), b.Weight)}, nil
}

// A failover ranks the nodes for a strategy that only knows the owner. The
// others follow in rendezvous order, which spreads a dead node's keys by
// weight, and changes little when the list does.
type failover struct{ others *hrw.Set }

func newFailover(b base) failover { return failover{hrw.New(b.List, XXHash)} }

func (f failover) rank(dst []int, owner int, hash uint64, n int) []int {
	// Remixing makes the order independent of the owner, and complementing
	// keeps it apart from the numbers that JumpBack draws.
	return f.others.RankAfter(dst, owner, splitMix(^hash), n)
}
