package jump

import (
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
