package jump

import (
	"math/bits"

	"github.com/chash/chash/internal/core/hashes"
)

// Back is JumpBackHash for a fixed number of buckets. It searches from the top, by
// octaves: octave k is the buckets from 2^k up to 2^(k+1), and a key jumps into each
// with probability one half.
type Back struct {
	buckets uint32
	mask    uint32 // the bits of a bucket's number
	top     uint32 // the start of the highest octave
	eager   bool   // a jump past the end is so common that it is cheaper to expect it
}

// NewBack returns the hash for one bucket or more.
func NewBack(buckets uint32) Back {
	mask := uint32(1)<<bits.Len32(buckets-1) - 1
	return Back{buckets: buckets, mask: mask, top: mask - mask>>1, eager: buckets <= mask-mask>>3}
}

// Bucket returns the last bucket that a key jumps to as the list grows.
func (b *Back) Bucket(state uint64) uint32 {
	// One draw says which octaves have a jump, and where the last jump of
	// each lies: the octaves use its two halves in turn, from the bottom.
	random := hashes.SplitMix(state)
	octaves := uint32(random^random>>32) & b.mask
	below := octaves &^ b.top
	random = bits.RotateLeft64(random, 32*bits.OnesCount32(below))
	within := lowBits(below)
	lower := uint32(random)&within | (within - within>>1)
	bucket := ifBelow(octaves, b.top, lower, uint32(random>>32)&b.mask|b.top)

	// A jump past the end is replaced by earlier ones, drawn two at a time,
	// until one is in range. If that is below the octave, the octave is out.
	for eager := b.eager; eager || bucket >= b.buckets; eager = false {
		state += hashes.Golden
		pair := hashes.SplitMix(state)
		earlier := uint32(pair) & b.mask
		earlier = ifBelow(earlier, b.buckets, earlier, uint32(pair>>32)&b.mask)
		bucket = ifBelow(bucket, b.buckets, bucket, ifBelow(earlier, b.top, lower, earlier))
	}
	return bucket
}

// lowBits returns x with all bits set below its highest.
func lowBits(x uint32) uint32 { return uint32(uint64(1)<<(bits.Len64(2*uint64(x)+1)&63)>>1 - 1) }

// ifBelow returns then if a < b, or else otherwise, without a branch.
func ifBelow(a, b, then, otherwise uint32) uint32 {
	return otherwise ^ (then^otherwise)&uint32((uint64(a)-uint64(b))>>32)
}
