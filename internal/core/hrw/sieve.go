package hrw

import "math"

const (
	// SmallSet is the most nodes that are ranked sooner without a sieve.
	SmallSet = 16

	blockNodes = 32
)

// A sieve finds the few members whose price for a key is below a limit. Its kernels work
// out only the top 16 bits of each score, and so pass some others too.
type sieve struct {
	heaviest float64
	rest     [16]float64 // by k: the total weight without the k heaviest members

	// These are for the kernels, by position among the members. A member passes if its
	// shortfall in 16 bits, times its scale over 2^16, is at most the limit times perLimit.
	blocks   []block
	scales   []uint16 // below 2^15; nil if there is one weight
	perLimit float64
}

// A block holds some seeds as four planes of 16 bits, the lowest first.
type block [4][blockNodes]uint16

func (s *Set) newSieve() *sieve {
	v := &sieve{perLimit: 1 << 16}
	var heaviest [len(v.rest)]int // descending
	total := 0
	for _, node := range s.members {
		weight := s.weight(int(node))
		total += weight
		for i := 0; weight > heaviest[len(heaviest)-1]; i++ {
			heaviest[i], weight = max(heaviest[i], weight), min(heaviest[i], weight)
		}
	}
	v.heaviest = float64(heaviest[0])
	for k, weight := range heaviest {
		v.rest[k] = float64(total)
		total -= weight
	}
	if !hasSieve {
		return v
	}

	v.blocks = make([]block, (len(s.members)+blockNodes-1)/blockNodes)
	for i, seed := range s.memberSeeds {
		b, j := &v.blocks[uint(i)/blockNodes], uint(i)%blockNodes
		b[0][j], b[1][j], b[2][j], b[3][j] = uint16(seed), uint16(seed>>16), uint16(seed>>32), uint16(seed>>48)
	}
	if !s.oneWeight {
		// A node of under half the usual weight passes too easily, which costs little.
		v.perLimit = 1 << 14 * v.rest[len(v.rest)-1] / float64(len(s.members)+1-len(v.rest))
		v.scales = make([]uint16, blockNodes*len(v.blocks))
		for i := range v.scales {
			v.scales[i] = math.MaxInt16
		}
		for i, node := range s.members {
			v.scales[i] = uint16(min(v.perLimit*s.perWeight[node], math.MaxInt16))
		}
	}
	return v
}

// sifted returns the tickets of the first n members, or nil if room is too small for the
// search. It starts with a limit that a few more than n should meet, and raises it until n do.
func (s *Set) sifted(room []ticket, key uint64, n int) []ticket {
	expected := float64(n) + 1.5*math.Sqrt(float64(n)) + 1
	for limit := expected / s.sieve.rest[min(n, len(s.sieve.rest))-1]; ; limit *= 3 {
		tickets, ok := s.sift(room, key, limit*margin)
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

// sift fills room with the tickets of the members whose shortfall for their weight is
// within limit, if they fit. No other member's price can be.
func (s *Set) sift(room []ticket, key uint64, limit float64) (tickets []ticket, ok bool) {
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
	found := siftVector(room, &v.blocks[0], len(v.blocks), scales, key, bar)
	if found < 0 {
		return nil, false
	}
	tickets = room[:0]
	for _, position := range room[:found] {
		if position >= uint64(len(s.members)) { // the last block's padding
			break
		}
		if node := int(s.members[position]); s.isWithin(node, key, limit) {
			tickets = append(tickets, s.ticket(node, key))
		}
	}
	return tickets, true
}

// siftGo is sift without a kernel, and their plain twin.
func (s *Set) siftGo(room []ticket, key uint64, limit float64) (tickets []ticket, ok bool) {
	var least uint64 // of the scores with which the heaviest member is within the limit
	if shortfall := limit*s.sieve.heaviest + 0x1p-40; shortfall < 1 {
		least = uint64(int64((1-shortfall)*0x1p63)) << 1
	}
	tickets = room[:0]
	for i := firstAtLeast(s.memberSeeds, 0, key, least); i >= 0; i = firstAtLeast(s.memberSeeds, i+1, key, least) {
		if node := int(s.members[i]); s.isWithin(node, key, limit) {
			if len(tickets) == len(room) {
				return nil, false
			}
			tickets = append(tickets, s.ticket(node, key))
		}
	}
	return tickets, true
}

// firstAtLeast returns the first position from i on whose score is at least least, or -1.
func firstAtLeast(seeds []uint64, i int, key, least uint64) int {
	for ; uint(i) < uint(len(seeds)); i++ {
		if (key^seeds[i])*multiplier >= least {
			return i
		}
	}
	return -1
}

func (s *Set) isWithin(node int, key uint64, limit float64) bool {
	return (1-uniform(s.score(node, key)))*s.perWeight[node] <= limit
}
