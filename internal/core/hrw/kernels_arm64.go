//go:build !purego

package hrw

const hasSieve = true // every arm64 has NEON

// NEON has no 64-bit product, so the sieve is the only kernel, and soon finds owners too.
var tuning = crossovers{mostRescored: [3]int{128, 128, 128}, leastSiftedWinner: 512}

//go:noescape
func siftVector(out []hit, blocks *block, count int, scales *uint16, key uint64, bar uint) int
