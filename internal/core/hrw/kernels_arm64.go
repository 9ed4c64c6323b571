//go:build !purego

package hrw

const (
	hasSieve = true // every arm64 has NEON

	// NEON has no 64-bit product, so the sieve is the only kernel, and finds owners too.
	leastSiftedWinner = 256
)

// See the declaration for amd64.
//
//go:noescape
func siftVector(out []uint64, blocks *block, count int, scales *uint16, key uint64, bar uint) int
