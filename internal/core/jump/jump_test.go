package jump

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/chash/chash/internal/core/hashes"
)

// plainForward is the function of Lamping and Veach's paper.
func plainForward(key uint64, buckets uint32) uint32 {
	var last int64
	for next := int64(0); next < int64(buckets); {
		last, key = next, key*2862933555777941757+1
		next = int64(float64(last+1) * (float64(1<<31) / float64(key>>33+1)))
	}
	return uint32(last)
}

// plainBack tries each octave that has a jump, from the top.
func plainBack(key uint64, buckets uint32) uint32 {
	draw := func() [2]uint32 {
		random := hashes.SplitMix(key)
		key += hashes.Golden
		return [2]uint32{uint32(random), uint32(random >> 32)}
	}
	first := draw()
	for octaves := (first[0] ^ first[1]) & (1<<bits.Len32(buckets-1) - 1); octaves != 0; {
		start := uint32(1) << (bits.Len32(octaves) - 1)
		bucket := start + first[bits.OnesCount32(octaves)%2]%start
		for bucket >= buckets {
			pair := draw()
			bucket = pair[0] % (2 * start)
			if bucket >= buckets {
				bucket = pair[1] % (2 * start)
			}
		}
		if bucket >= start {
			return bucket
		}
		octaves -= start
	}
	return 0
}

func TestGoldenTunedAgreesWithPlain(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		key, buckets := random.Uint64(), max(1, random.Uint32()>>(1+random.IntN(31)))
		back := NewBack(buckets)
		if Forward(key, buckets) != plainForward(key, buckets) || back.Bucket(key) != plainBack(key, buckets) {
			t.Fatalf("key %d in %d buckets: %d and %d", key, buckets, Forward(key, buckets), back.Bucket(key))
		}
	}
}

// hashThatDraws returns a hash whose walk makes this draw, from 1 to 2^31, at this step.
func hashThatDraws(random *rand.Rand, draw uint64, step int) uint64 {
	inverse := uint64(generator)
	for range 5 { // Newton's method doubles the bits that are right
		inverse *= 2 - generator*inverse
	}
	state := (draw-1)<<33 | random.Uint64N(1<<33)
	for range step {
		state = (state - 1) * inverse
	}
	return state
}

// longWalks returns the hashes of a sample that take over so many steps.
func longWalks(random *rand.Rand, buckets uint32, steps int) (long []uint64) {
	for range 50_000 {
		hash, taken := random.Uint64(), 0
		for state, next := hash, 0.0; next < float64(buckets); taken++ {
			state = state*generator + 1
			next = math.Floor((next + 1) * (1 << 31) / float64(state>>33+1))
		}
		if taken > steps {
			long = append(long, hash)
		}
	}
	return long
}

func TestKernelsAtTheEdges(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, buckets := range []uint32{1, 2, 3, 4, 10, 1000, 1 << 16, 1 << 30, math.MaxInt32 - 1, math.MaxInt32} {
		mean := math.Log(float64(buckets))
		edges := longWalks(random, buckets, int(mean+3*math.Sqrt(mean)))
		if len(edges) == 0 && buckets > 4 {
			t.Fatalf("no long walk among %d buckets", buckets)
		}
		for step := 1; step < 30; step++ {
			for _, draw := range []uint64{1, 2, 3, 1 << 15, 1 << 30, 1<<31 - 1, 1 << 31} {
				edges = append(edges, hashThatDraws(random, draw, step))
			}
		}
		for size := 1; len(edges) > 0; size = size%40 + 1 {
			batch := edges[:min(size, len(edges))]
			all := append(make([]uint64, 0, 4*Batch), batch...)
			ForwardAll(all, buckets)
			for i, hash := range batch {
				want, one, twin := plainForward(hash, buckets), Forward(hash, buckets), forwardGo(hash, buckets)
				if one != want || twin != want || all[i] != uint64(want) {
					t.Fatalf("hash %d in %d buckets: %d, twin %d, batch %d, want %d", hash, buckets, one, twin, all[i], want)
				}
			}
			edges = edges[len(batch):]
		}
	}
}
