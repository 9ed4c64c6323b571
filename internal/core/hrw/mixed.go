package hrw

import (
	"math"
	"math/bits"
	"slices"
)

// A mixed list holds nodes of many weights, padded to whole vectors.
type mixed struct {
	seeds     []uint64
	perWeight []float32 // infinite in the padding
	indexMask uint32
}

func (s *Set) newMixed() *mixed {
	const step = 2 * vector
	size := (len(s.members) + step - 1) / step * step
	m := &mixed{
		seeds:     make([]uint64, size),
		perWeight: slices.Repeat([]float32{float32(math.Inf(1))}, size),
		indexMask: 1<<bits.Len(uint(size-1)) - 1,
	}
	for i, node := range s.members {
		m.seeds[i], m.perWeight[i] = s.seeds[node], float32(s.perWeight[node])
	}
	return m
}

// mixedWinner is Winner for many distinct weights. The node with the least lower
// bound has won if its upper bound is below the next lower one.
func (s *Set) mixedWinner(key uint64) int {
	m := s.mixed
	least, second := leastTwo(m.seeds, m.perWeight, key, m.indexMask)
	node := int(s.members[least&m.indexMask])
	u, next := uniform(s.score(node, key)), float64(math.Float32frombits(second&^m.indexMask))*0x1p-31
	if (1-u)*s.perWeight[node]*margin < next*u {
		return node
	}
	limit := (1 - u) / u * s.perWeight[node] * margin
	for _, member := range s.members {
		rival := int(member)
		if rival != node && (1-uniform(s.score(rival, key)))*s.perWeight[rival] <= limit && s.beats(rival, node, key) {
			node = rival
		}
	}
	return node
}

// leastTwoGo returns the two least of the nodes' lower bounds, times 2^31. Each is
// the bits of a float32, with the node's index in place of those in indexMask.
// It is the plain twin of the vector kernel.
func leastTwoGo(seeds []uint64, perWeight []float32, key uint64, indexMask uint32) (least, second uint32) {
	least, second = math.MaxUint32, math.MaxUint32
	perWeight = perWeight[:len(seeds)]
	for i, seed := range seeds {
		shortfall := int32(^((key ^ seed) * multiplier) >> 33)
		bound := math.Float32bits(float32(shortfall)*perWeight[i])&^indexMask | uint32(i)
		if bound < second {
			least, second = min(least, bound), max(least, bound)
		}
	}
	return least, second
}
