// Package md5batch computes the MD5 of many keys side by side. One MD5 is a
// long chain of dependent steps, but a vector runs many chains for the price
// of one. A single short key has a kernel too, which finds just the first word.
package md5batch

import (
	"encoding/binary"
	"slices"

	"github.com/chash/chash/internal/core/hashes"
)

// Size is the most keys that SumAll takes.
const Size = 128

// maxShort is the length of the longest key that fits one block with its padding.
const maxShort = 55

// A Digest is an MD5 sum as four little-endian words.
type Digest [4]uint32

// Word returns the first word of key's digest, which is ketama's key hash.
func Word(key string) uint32 {
	if hasShortWord && len(key) <= maxShort {
		return shortWord(key)
	}
	sum := hashes.MD5(key)
	return binary.LittleEndian.Uint32(sum[:])
}

// Sum returns the digest of key.
func Sum(key string) (d Digest) {
	bytes := hashes.MD5(key)
	for i := range d {
		d[i] = binary.LittleEndian.Uint32(bytes[4*i:])
	}
	return d
}

// sumAllGo is the plain twin of the vector kernels.
func sumAllGo(dst []Digest, keys []string) {
	for i, key := range keys {
		dst[i] = Sum(key)
	}
}

// AppendWords appends the bits of each key's Word to dst, for the caller to turn
// into owners where they stand.
func AppendWords(dst []int, keys []string) []int {
	var digests [Size]Digest
	for batch := range slices.Chunk(keys, Size) {
		SumAll(digests[:], batch)
		for i := range batch {
			dst = append(dst, int(digests[i][0]))
		}
	}
	return dst
}
