//go:build (amd64 || arm64) && !purego

package md5batch

import (
	"crypto/md5"
	"encoding/binary"
	"math/bits"
)

const (
	maxLanes = 32

	// A key of more blocks, about 4 KiB, is left to crypto/md5.
	maxBlocks = 63
)

type (
	state  [4][maxLanes]uint32 // the running digests, a lane to a column
	blocks [maxLanes][md5.BlockSize]byte
)

var initial = func() (s state) {
	for w, word := range (Digest{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476}) {
		for lane := range s[w] {
			s[w][lane] = word
		}
	}
	return s
}()

func worthwhile(keys int) bool { return keys >= minKeys && bestLanes > 0 }

// SumAll stores the digest of keys[i] in dst[i], for at most Size keys.
func SumAll(dst []Digest, keys []string) {
	if worthwhile(len(keys)) {
		sumAllLanes(dst, keys, bestLanes)
	} else {
		sumAllGo(dst, keys)
	}
}

// blockCount includes the padding: one marker byte and an 8-byte length.
func blockCount(key string) uint { return (uint(len(key))+8)/md5.BlockSize + 1 }

// sumAllLanes hashes keys of equal block count together, so that no lane ever
// waits for a longer key.
func sumAllLanes(dst []Digest, keys []string, lanes int) {
	var counts uint64 // the set of block counts
	for i, key := range keys {
		if n := blockCount(key); n <= maxBlocks {
			counts |= 1 << n
		} else {
			dst[i] = Sum(key)
		}
	}
	for ; counts != 0; counts &= counts - 1 {
		count := uint(bits.TrailingZeros64(counts))
		var picked [Size]uint8
		n := 0
		for i, key := range keys {
			if blockCount(key) == count {
				picked[n] = uint8(i)
				n++
			}
		}
		rest := picked[:n]
		for len(rest) >= minKeys {
			n := min(len(rest), lanes)
			sumLanes(dst, keys, rest[:n], int(count), lanes)
			rest = rest[n:]
		}
		for _, i := range rest {
			dst[i] = Sum(keys[i])
		}
	}
}

// sumLanes hashes the picked keys, each count blocks long. The kernels see
// only copies, so they cannot read past a key.
func sumLanes(dst []Digest, keys []string, picked []uint8, count, lanes int) {
	s := initial
	for block := range count {
		var in blocks
		for lane, i := range picked {
			key, b := keys[i], &in[lane]
			if start := block * md5.BlockSize; start <= len(key) {
				if n := copy(b[:], key[start:]); n < len(b) {
					b[n] = 0x80
				}
			}
			if block == count-1 {
				binary.LittleEndian.PutUint64(b[len(b)-8:], 8*uint64(len(key)))
			}
		}
		advance(&s, &in, lanes)
	}
	for lane, i := range picked {
		d := &dst[i]
		d[0], d[1], d[2], d[3] = s[0][lane], s[1][lane], s[2][lane], s[3][lane]
	}
}
