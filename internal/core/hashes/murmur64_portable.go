//go:build !(amd64 || arm64) || purego

package hashes

// Murmur64 returns the first half of MurmurHash3_x64_128 with seed 0.
func Murmur64(data []byte) uint64 { return murmur64Go(data) }
