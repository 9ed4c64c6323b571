//go:build !(amd64 || arm64) || purego

package murmur

// Sum64 returns the first half of MurmurHash3_x64_128 with seed 0.
func Sum64(data []byte) uint64 { return sum64Go(data) }
