package jump

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chash/chash/internal/reference"
)

func TestGoldenTunedAgreesWithPlain(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		key, buckets := random.Uint64(), max(1, random.Uint32()>>(1+random.IntN(31)))
		back := NewBack(buckets)
		got := [2]uint32{Forward(key, buckets), back.Bucket(key)}
		want := [2]uint32{reference.JumpBucket(key, buckets), reference.JumpBackBucket(key, buckets)}
		if got != want {
			t.Fatalf("key %d in %d buckets: got %v, want %v", key, buckets, got, want)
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
				got := [3]uint32{Forward(hash, buckets), forwardGo(hash, buckets), uint32(all[i])}
				if want := reference.JumpBucket(hash, buckets); got != [3]uint32{want, want, want} {
					t.Fatalf("hash %d in %d buckets: kernel, twin and batch give %v, want %d", hash, buckets, got, want)
				}
			}
			edges = edges[len(batch):]
		}
	}
}
