package hrw

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// withScores gives each node a score for key.
func withScores(s *Set, key uint64, score func(node int) uint64) *Set {
	for node := range s.nodes {
		s.seeds[node] = score(node)*inverse ^ key
	}
	return s.Subset(s.members)
}

// The kernels see a score's top bits short by a carry, which may also wrap the lowest
// scores round to the top. So the scores lie about each node's threshold, and at both ends.
func TestKernelSieveAtItsThreshold(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	for range 3000 {
		weights := []int{1, 1, 3, 1000, 1 << 22}[random.IntN(5)]
		s, key := randomSet(random, SmallSet+1+random.IntN(120), weights, math.MaxUint64), random.Uint64()
		limit := math.Ldexp(1+random.Float64(), 1-random.IntN(20)) / float64(weights)
		s = withScores(s, key, func(node int) uint64 {
			threshold := uint64(max(0, 1-limit*float64(s.weight(node)))*0x1p62) << 2
			near := uint64(int64(random.Uint64()) >> (13 + random.IntN(40)))
			return near + []uint64{threshold, threshold, 0}[random.IntN(3)]
		})
		var want []ticket
		for node := range s.nodes {
			if (1-uniform(s.score(node, key)))*s.perWeight[node] <= limit {
				want = append(want, ticket(node))
			}
		}
		s.issue(want, key)
		s.sieve.parts = s.newParts(s.byWeight())
		twin, _ := s.siftGo(make([]ticket, 200), key, limit)
		got, _ := s.sift(make([]ticket, 200), make([]hit, 10), key, limit)
		got = slices.DeleteFunc(got, func(t ticket) bool { return !slices.Contains(want, t) }) // it may pass more
		for _, tickets := range [][]ticket{got, twin, want} {
			slices.Sort(tickets)
		}
		if !slices.Equal(got, want) || !slices.Equal(twin, want) {
			t.Fatalf("limit %v: the kernel passes %x, its twin %x, want %x", limit, got, twin, want)
		}
	}
}

// The best scores lie so close that the carry can swap their top bits, and the worst can wrap.
func TestKernelGlanceAtCloseScores(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for range 3000 {
		s, key := randomSet(random, SmallSet+1+random.IntN(120), 1, math.MaxUint64), random.Uint64()
		top, spread := random.Uint64()|1<<63, 49+random.IntN(9)
		s = withScores(s, key, func(int) uint64 {
			if random.IntN(12) == 0 {
				return top - random.Uint64()>>(64-spread)
			}
			return random.Uint64() >> (1 + random.IntN(16))
		})
		for n := 2; n <= 3 && hasSieve; n++ {
			if got, want := s.atAGlance(nil, key, n), s.byPasses(nil, key, n); !slices.Equal(got, want) {
				t.Fatalf("%d nodes: got %v, want %v", len(s.members), got, want)
			}
		}
	}
}

func TestRoughCostIsClose(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 10))
	for range 100_000 {
		score := random.Uint64() >> random.IntN(64)
		for _, score := range []uint64{score, ^score} {
			if want := -math.Log(uniform(score)); math.Abs(roughCost(score)/want-1) > 0x1p-28 {
				t.Fatalf("score %#x: got %v, want %v", score, roughCost(score), want)
			}
		}
	}
}

func TestKernelSieveKeepsToItsRoom(t *testing.T) {
	s := randomSet(rand.New(rand.NewPCG(7, 7)), 100, 1, math.MaxUint64)
	for size := range 100 {
		room, hits := make([]ticket, 200), make([]hit, 10)
		_, ok := s.sift(room[:size], hits[:size%5], 1, 2)
		if ok || slices.Max(room[size:]) > 0 || hits[size%5] != (hit{}) {
			t.Fatalf("100 nodes in room for %d: ok is %v, and beyond it are %v and %v", size, ok, room[size:], hits)
		}
	}
}

// A kernel that passed all would still give the right answers, but slowly.
func TestKernelSievePassesFew(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	for _, weights := range []int{1, 3, 1 << 18} {
		s := randomSet(random, 4000, weights, math.MaxUint64)
		s.nodes[0].Weight *= min(weights, 1000) // a giant
		s = New(s.nodes, func(string) uint64 { return random.Uint64() })
		for range 100 {
			if s.sifted(make([]ticket, 2*fewTickets), make([]hit, 2*fewTickets), random.Uint64(), 3) == nil {
				t.Fatalf("weights up to %d: over %d nodes pass", weights, 2*fewTickets)
			}
		}
	}
}

// The answers would be right with heavy and light members in one part, but five times as slow.
func TestAHeavyNodeSlowsOnlyItsOwnPart(t *testing.T) {
	for weights, want := range map[int]int{1: 1, 1000: 64} {
		s := randomSet(rand.New(rand.NewPCG(11, 11)), 1000, weights, math.MaxUint64)
		s.nodes[100].Weight = 1 << 20
		s = New(s.nodes, func(string) uint64 { return 0 })
		slowed := 0
		for _, p := range s.newParts(s.byWeight()) {
			if p.heaviest > float64(weights) {
				slowed += len(p.members)
			}
		}
		if slowed != want {
			t.Errorf("among weights up to %d, %d members are taken for as heavy, want %d", weights, slowed, want)
		}
	}
}
