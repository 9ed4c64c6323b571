//go:build !purego

package hrw

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestKernelAVX512(t *testing.T) {
	if !hasAVX512 {
		t.Skip("no AVX-512")
	}
	checkKernel(t, vector, maxScoreAVX512)
	checkLeastTwo(t, leastTwoAVX512)
}

func TestKernelAVX2(t *testing.T) {
	if !hasAVX2 {
		t.Skip("no AVX2")
	}
	checkKernel(t, vector, maxScoreAVX2)
	checkLeastTwo(t, leastTwoAVX2)
	defer func(has bool) { hasAVX512 = has }(hasAVX512)
	hasAVX512 = false
	TestKernelSieveAtItsThreshold(t)
	TestKernelSieveKeepsToItsRoom(t)
}

func checkLeastTwo(t *testing.T, kernel func([]uint64, []float32, uint64, uint32) (uint32, uint32)) {
	random := rand.New(rand.NewPCG(4, 4))
	for n := 1; n <= 300; n++ {
		s := randomSet(random, n, 1<<random.IntN(24), []uint64{math.MaxUint64, 3}[n%2])
		m := s.newMixed()
		for range 20 {
			key := random.Uint64()
			least, second := kernel(m.seeds, m.perWeight, key, m.indexMask)
			if a, b := leastTwoGo(m.seeds, m.perWeight, key, m.indexMask); least != a || second != b {
				t.Fatalf("%d nodes: the kernel gives %#x and %#x, its twin %#x and %#x", n, least, second, a, b)
			}
		}
	}
}
