//go:build !purego

package jump

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

var hasKernels = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// Forward returns the bucket of a key's hash, among up to 2^31-1.
func Forward(hash uint64, buckets uint32) uint32 {
	if !hasKernels || buckets == 1 {
		return forwardGo(hash, buckets)
	}
	// Nine walks in ten are over after ln(buckets) + 3 steps, and none has more steps than buckets.
	steps := min(bits.Len32(buckets)*3/4+3, int(buckets))
	return forwardFMA(hash, buckets, steps)
}

// forwardFMA takes so many steps before it first asks whether the walk is over.
func forwardFMA(state uint64, buckets uint32, steps int) uint32

//go:noescape
func forwardTwelve(states *[Batch]uint64, buckets uint32)
