package ring

import "math"

// MaxSlots is the length of the longest list of slots.
const MaxSlots = math.MaxInt32

// Slots is a list that holds each node as many times in a row as its weight.
// Its memory does not depend on the weights: it is a ring with one point a
// node, at the node's last slot.
type Slots struct {
	count uint32
	ends  *Ring // nil if slot i is node i
}

// NewSlots lists the nodes in the given order.
func NewSlots(order []int, weight func(node int) int) Slots {
	var s Slots
	ends := make([]uint32, len(order))
	plain := true
	for i, node := range order {
		s.count += uint32(weight(node))
		ends[i] = s.count - 1
		plain = plain && node == i && weight(node) == 1
	}
	if !plain {
		s.ends = onePointEach(order, ends)
	}
	return s
}

// Len returns the number of slots.
func (s Slots) Len() uint32 { return s.count }

// Owner returns the node that holds slot.
func (s Slots) Owner(slot uint32) int {
	if s.ends == nil {
		return int(slot)
	}
	return s.ends.Owner(slot)
}
