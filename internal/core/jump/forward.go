// Package jump holds the two jump hashes, tuned. Its tests have the plain versions.
package jump

import "math"

const generator = 2862933555777941757

// Batch is how many keys ForwardAll takes at once.
const Batch = 12

// forwardGo follows a key through the buckets that take it as the list grows, and
// returns the last one below buckets. It rounds exactly as the paper does, but
// keeps the bucket in a float, which spares two conversions a step. It is the
// plain twin of the kernels.
func forwardGo(state uint64, buckets uint32) uint32 {
	for bucket, end := 0.0, float64(buckets); ; {
		state = state*generator + 1
		next := (bucket + 1) * (1 << 31 / float64(int64(state>>33+1)))
		if next >= end {
			return uint32(bucket)
		}
		bucket = math.Floor(next)
	}
}

// ForwardAll replaces each key's hash by its [Forward]. It may overwrite the rest of the last [Batch].
func ForwardAll(hashes []uint64, buckets uint32) {
	const few = 2 // are done sooner one by one
	for hasKernels && len(hashes) > few {
		forwardTwelve((*[Batch]uint64)(hashes[:Batch]), buckets)
		hashes = hashes[min(Batch, len(hashes)):]
	}
	for i, hash := range hashes {
		hashes[i] = uint64(Forward(hash, buckets))
	}
}
