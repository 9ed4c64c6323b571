// Package jump holds the two jump hashes, tuned. Its tests have the plain versions.
package jump

import "math"

// Forward follows a key through the buckets that take it as the list grows, and
// returns the last one below buckets. It rounds exactly as the paper does, but
// keeps the bucket in a float, which spares two conversions a step.
func Forward(state uint64, buckets uint32) uint32 {
	for bucket, end := 0.0, float64(buckets); ; {
		state = state*2862933555777941757 + 1
		next := (bucket + 1) * (1 << 31 / float64(int64(state>>33+1)))
		if next >= end {
			return uint32(bucket)
		}
		bucket = math.Floor(next)
	}
}
