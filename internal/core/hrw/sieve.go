package hrw

import (
	"math"
	"math/bits"
	"slices"
)

const (
	// SmallSet is the most nodes that are ranked sooner without a sieve.
	SmallSet = 12

	blockNodes = 32
	mostCarry  = 5 // by which the top 16 bits of a score can be short in a kernel
)

// A sieve finds the few members whose price for a key is below a limit. Its kernels work
// out only the top 16 bits of each score, and so pass some others too.
type sieve struct {
	limits [SmallSet]float64 // by n-1: the first limit in a search for n members

	parts []part // without a kernel

	// These are for the kernels, by position among the members. A member passes if its
	// shortfall in 16 bits, times its scale over 2^16, is at most the limit times perLimit.
	blocks   []block
	scales   []uint16 // below 2^15; nil if there is one weight
	perLimit float64
}

// A block holds some seeds as four planes of 16 bits, the lowest first.
type block [4][blockNodes]uint16

// A hit is a block in which some members have passed. The kernel, siftVector, stores them
// in order and returns their number, or -1 if they may not fit.
type hit struct {
	passed uint32 // a bit for each member
	first  uint32 // the position of the block's first member
}

func (s *Set) newSieve(byWeight [][]int32) *sieve {
	v := &sieve{perLimit: 1 << 16}
	heaviest, total := s.weigh()
	for k, weight := range heaviest {
		v.limits[k] = enoughFor(k+1) / float64(total)
		total -= int64(weight) // as even a giant passes only once
	}
	if !hasSieve {
		v.parts = s.newParts(byWeight)
		return v
	}

	v.blocks = make([]block, (len(s.members)+blockNodes-1)/blockNodes)
	for i, node := range s.members {
		seed, b, j := s.seeds[node], &v.blocks[uint(i)/blockNodes], uint(i)%blockNodes
		b[0][j], b[1][j], b[2][j], b[3][j] = uint16(seed), uint16(seed>>16), uint16(seed>>32), uint16(seed>>48)
	}
	if !s.oneWeight {
		// A node of under half the usual weight passes too easily, which costs little.
		v.perLimit = 1 << 14 * float64(total) / float64(len(s.members)-len(heaviest))
		v.scales = slices.Repeat([]uint16{math.MaxInt16}, blockNodes*len(v.blocks))
		for i, node := range s.members {
			if scale := v.perLimit * s.perWeight[node]; scale < math.MaxInt16 {
				v.scales[i] = uint16(scale)
			}
		}
	}
	return v
}

// weigh returns the greatest weights of the members, descending, and the sum of all.
func (s *Set) weigh() (heaviest [SmallSet]int, total int64) {
	if s.oneWeight {
		return [SmallSet]int(slices.Repeat([]int{1}, SmallSet)), int64(len(s.members))
	}
	for i := range s.members {
		node := s.members[i/2]
		if i%2 == 1 { // from both ends in turn, which is quick for a list that is sorted by weight
			node = s.members[len(s.members)-1-i/2]
		}
		weight := s.nodes.Weight(int(node))
		total += int64(weight)
		for k := 0; weight > heaviest[SmallSet-1]; k++ {
			heaviest[k], weight = max(heaviest[k], weight), min(heaviest[k], weight)
		}
	}
	return heaviest, total
}

// enoughFor returns how many members must be expected to pass, if n nearly always should.
func enoughFor(n int) float64 { return float64(n) + 1.5*math.Sqrt(float64(n)) + 1 }

// sifted returns the tickets of the first n members, or nil if the room is too small for the
// search. It starts with a limit that a few more than n should meet, and raises it until n do.
func (s *Set) sifted(room []ticket, hits []hit, key uint64, n int) []ticket {
	limit := s.sieve.limits[min(n, SmallSet)-1]
	if n > SmallSet {
		limit *= enoughFor(n) / enoughFor(SmallSet)
	}
	for ; ; limit *= 3 {
		tickets, ok := s.sift(room, hits, key, limit*margin)
		if !ok {
			return nil
		}
		if len(tickets) >= n {
			best := s.first(tickets, key, n)
			if math.Float64frombits(best[n-1]) < limit || len(tickets) == len(s.members) {
				return best
			}
		}
	}
}

// sift fills room with the tickets of some members, if they fit. Among them are all whose
// shortfall for their weight is within limit. No other member's price can be.
func (s *Set) sift(room []ticket, hits []hit, key uint64, limit float64) (tickets []ticket, ok bool) {
	if !hasSieve {
		return s.siftGo(room, key, limit)
	}
	v, bar := s.sieve, uint(math.MaxUint16)
	var scales *uint16
	if v.scales != nil {
		scales, bar = &v.scales[0], math.MaxInt16
	}
	if scaled := limit * v.perLimit; scaled < float64(bar) {
		bar = uint(int(scaled))
	}
	found := siftVector(hits, &v.blocks[0], len(v.blocks), scales, key, bar)
	count := 0
	for i := 0; i < found; count++ { // one loop over all bits has only one end to mispredict
		h := &hits[i]
		position := int(h.first) + bits.TrailingZeros32(h.passed)
		if position >= len(s.members) { // the last block's padding
			break
		}
		if count == len(room) {
			return nil, false
		}
		room[count] = ticket(s.members[position])
		h.passed &= h.passed - 1
		i += int((uint64(h.passed) - 1) >> 63) // 1 if no bit is left, without a branch
	}
	return s.issue(room[:count], key), found >= 0
}
