//go:build (amd64 || arm64) && !purego

package hashes

import "github.com/spaolacci/murmur3"

// Murmur64 returns the first half of MurmurHash3_x64_128 with seed 0.
//
// Package murmur3 loads unaligned words in the machine's byte order, which is
// right on these architectures. Its Sum32 is fatal under the race detector.
func Murmur64(data []byte) uint64 { return murmur3.Sum64(data) }
