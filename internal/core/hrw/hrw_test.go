package hrw

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/reference"
)

// checkKernel holds kernel against the definition, on lists of step, 2×step, ... seeds.
func checkKernel(t *testing.T, step int, kernel func(seeds []uint64, key, below uint64) uint64) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := step; n <= 136; n += step {
		for _, mask := range []uint64{math.MaxUint64, 1<<63 | 0xff, 0} { // the second forces near ties
			key, seeds, scores := random.Uint64(), make([]uint64, n), make([]uint64, n)
			for i := range seeds {
				scores[i] = random.Uint64() & mask
				seeds[i] = scores[i]*inverse ^ key
			}
			scores = slices.Compact(slices.Sorted(slices.Values(scores)))
			for i, below := range append(scores, 0) {
				want := scores[(i+len(scores)-1)%len(scores)]
				if got, twin := kernel(seeds, key, below), maxScoreGo(seeds, key, below); got != want || twin != want {
					t.Fatalf("%d seeds, below %#x: kernel %#x, twin %#x, want %#x", n, below, got, twin, want)
				}
			}
		}
	}
}

func TestKernelGo(t *testing.T) { checkKernel(t, 1, maxScoreGo) }

// randomSet has weights up to maxWeight. A narrow mask makes nodes tie.
func randomSet(random *rand.Rand, n, maxWeight int, mask uint64) *Set {
	nodes := make(nodeset.List, n)
	for i := range nodes {
		nodes[i].Name, nodes[i].Weight = strconv.Itoa(random.Int()), 1+random.IntN(maxWeight)
	}
	return New(nodes, func(name string) uint64 { return xxhash.Sum64String(name) & mask })
}

// plainRank sorts every member by its cost, then its score, and then its name.
func plainRank(s *Set, hash uint64) (rank []int) {
	scores, costs := make([]uint64, len(s.nodes)), make([]float64, len(s.nodes))
	for _, member := range s.members {
		node := int(member)
		scores[node] = s.score(node, xorshift(hash))
		costs[node] = reference.Cost(scores[node], s.nodes.Weight(node))
		rank = append(rank, node)
	}
	slices.SortFunc(rank, func(a, b int) int {
		return cmp.Or(cmp.Compare(costs[a], costs[b]), cmp.Compare(scores[b], scores[a]), s.nodes.CompareNames(a, b))
	})
	return rank
}

func TestGoldenShortcutsAgreeWithSorting(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 400 {
		weights := []int{1, 2, 3, 7, 1000, 1 << 23}[random.IntN(6)]
		mask := []uint64{math.MaxUint64, 7}[random.IntN(2)]
		s := randomSet(random, 1+random.IntN([]int{20, 130, 130, 2500}[random.IntN(4)]), weights, mask)
		if random.IntN(2) == 0 {
			s = s.Subset(slices.DeleteFunc(slices.Clone(s.members), func(node int32) bool { return node%3 != 0 }))
		}
		for range 8 {
			most := min(len(s.members), []int{4, 20, math.MaxInt}[random.IntN(3)])
			hash, n := random.Uint64()&mask, 1+random.IntN(most)
			want := plainRank(s, hash)
			if got := s.Rank(nil, hash, n); !slices.Equal(got, want[:n]) || s.Winner(hash) != want[0] {
				t.Fatalf("nodes %v, hash %d: winner %d, rank %v, want %v", s.nodes, hash, s.Winner(hash), got, want)
			}
			ahead, sorted := s.Ahead(s.members, want[n-1], hash), slices.Sorted(slices.Values(want))
			s.Sort(sorted, hash)
			if !slices.Equal(sorted, want) || ahead != n-1 {
				t.Fatalf("hash %d: %v with %d ahead of node %d, want %v", hash, sorted, ahead, want[n-1], want)
			}
		}
	}
}

func TestCostIsAFallingLogarithm(t *testing.T) {
	const step = 1 << 20
	random := rand.New(rand.NewPCG(3, 3))
	for i := range 300_000 {
		// Also probe both ends, and the seams of the range reduction.
		shift := random.IntN(44)
		seam := uint64(0xb504f333f9de6484)>>shift + uint64(random.IntN(5)-2)*step
		score := min([]uint64{random.Uint64() >> shift, ^(random.Uint64() >> shift), seam}[i%3], math.MaxUint64-step)
		if got, want := cost(score), -math.Log(uniform(score)); math.Abs(got-want) > 1e-14*want {
			t.Fatalf("cost(%#x) = %v, want %v", score, got, want)
		}
		if cost(score+step) >= cost(score) {
			t.Fatalf("cost does not fall after %#x", score)
		}
	}
}

// One fused multiply-add would change a last bit somewhere, and so this sum.
func TestGoldenCostBits(t *testing.T) {
	var sum uint64
	for i := range uint64(100_000) {
		sum = sum*31 + math.Float64bits(cost(i*0x9e3779b97f4a7c15))
	}
	if sum != 0x93553d386c00bf59 {
		t.Errorf("the costs add up to %#x", sum)
	}
}

// Each node gets the score at which its cost for its weight is the same as the others', give or take a few steps.
func TestGoldenNearTiesOfDistinctWeights(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 2000 {
		weights := []int{2, 4, 1000, 1 << 23}[random.IntN(4)]
		s, hash := randomSet(random, 2+random.IntN(40), weights, math.MaxUint64), random.Uint64()
		level, spread := math.Ldexp(random.Float64(), -random.IntN(30))/float64(weights), 1<<random.IntN(24)
		for node := range s.nodes {
			if u := math.Exp(-level * float64(s.nodes.Weight(node))); random.IntN(3) > 0 {
				score := uint64(u*0x1p44-float64(1+random.IntN(spread)))<<20 | uint64(random.IntN(2))
				s.seeds[node] = score*inverse ^ xorshift(hash)
			}
		}
		s = s.Subset(s.members)
		if want := plainRank(s, hash); s.Winner(hash) != want[0] || !slices.Equal(s.Rank(nil, hash, 2), want[:2]) {
			t.Fatalf("nodes %v: winner %d, rank %v, want %v", s.nodes, s.Winner(hash), s.Rank(nil, hash, 2), want)
		}
	}
}
