package hrw

import (
	"math/bits"
	"slices"
)

// A part is up to 64 members, as siftGo takes them. They have one weight if there are few
// weights, since a heavy member makes it look more closely at all the rest of its part.
type part struct {
	members  []int32
	seeds    []uint64
	heaviest float64
}

func (s *Set) newParts(byWeight [][]int32) (parts []part) {
	if byWeight == nil {
		byWeight = [][]int32{s.members}
	}
	seeds := make([]uint64, 0, len(s.members))
	for _, group := range byWeight {
		for members := range slices.Chunk(group, 64) {
			start, heaviest := len(seeds), 0
			for _, node := range members {
				seeds, heaviest = append(seeds, s.seeds[node]), max(heaviest, s.weight(int(node)))
			}
			parts = append(parts, part{members, seeds[start:], float64(heaviest)})
		}
	}
	return parts
}

// siftGo is sift without a kernel, and their plain twin.
func (s *Set) siftGo(room []ticket, key uint64, limit float64) (tickets []ticket, ok bool) {
	count := 0
	for i := range s.sieve.parts {
		p := &s.sieve.parts[i]
		var least uint64 // of the scores with which the heaviest member is within the limit
		if shortfall := limit*p.heaviest + 0x1p-40; shortfall < 1 {
			least = uint64(int64((1-shortfall)*0x1p63)) << 1
		}
		for passed := atLeast(p.seeds, key, least); passed != 0; passed &= passed - 1 {
			if count == len(room) {
				return nil, false
			}
			node := int(p.members[bits.TrailingZeros64(passed)])
			room[count] = ticket(node)
			if (1-uniform(s.score(node, key)))*s.perWeight[node] <= limit {
				count++
			}
		}
	}
	return s.issue(room[:count], key), true
}

// atLeast sets a bit for each of up to 64 seeds whose score is at least so high. It has no
// branch to mispredict. Inlined, it would find too few registers free.
//
//go:noinline
func atLeast(seeds []uint64, key, least uint64) uint64 {
	failed := ^uint64(0)
	add := func(seed uint64) {
		_, isBelow := bits.Sub64((key^seed)*multiplier, least, 0)
		failed, _ = bits.Add64(failed, failed, isBelow)
	}
	for ; len(seeds) >= 4; seeds = seeds[:len(seeds)-4] {
		last := (*[4]uint64)(seeds[len(seeds)-4:])
		add(last[3])
		add(last[2])
		add(last[1])
		add(last[0])
	}
	for _, seed := range slices.Backward(seeds) {
		add(seed)
	}
	return ^failed
}
