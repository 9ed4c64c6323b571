package reference

import (
	"crypto/md5"
	"encoding/binary"
	"hash/crc32"
	"hash/fnv"
	"math/bits"
	"strings"

	"github.com/cespare/xxhash/v2"
	"github.com/spaolacci/murmur3"
)

const phi = 0x9e3779b97f4a7c15

// Split is the first output of SplitMix64 seeded with x.
func Split(x uint64) uint64 {
	x += phi
	x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9
	x = (x ^ (x >> 27)) * 0x94d049bb133111eb
	return x ^ (x >> 31)
}

func high(x uint64) uint32 { return uint32(x >> 32) }

// Slot scales a hash to a table of so many slots.
func Slot(h uint64, slots int) int {
	upper, _ := bits.Mul64(h*phi, uint64(slots))
	return int(upper)
}

// A Hash maps a key, a name or a label to a number.
type Hash = func(text string) uint64

// XXHash is XXH64 with the seed 0.
func XXHash(text string) uint64 { return xxhash.Sum64String(text) }

// Murmur3 is the first half of MurmurHash3_x64_128 with the seed 0. The module is right only on little-endian CPUs.
func Murmur3(text string) uint64 { return murmur3.Sum64([]byte(text)) }

// MD5 is the first little-endian word of the digest.
func MD5(text string) uint64 {
	digest := md5.Sum([]byte(text))
	return uint64(binary.LittleEndian.Uint32(digest[:]))
}

// CRC32 is the IEEE CRC-32.
func CRC32(text string) uint64 { return uint64(crc32.ChecksumIEEE([]byte(text))) }

// FNV1 is the 32-bit FNV-1.
func FNV1(text string) uint64 {
	hash := fnv.New32()
	hash.Write([]byte(text))
	return uint64(hash.Sum32())
}

// FNV1a is the 32-bit FNV-1a.
func FNV1a(text string) uint64 {
	hash := fnv.New32a()
	hash.Write([]byte(text))
	return uint64(hash.Sum32())
}

// MixedFNV is FNV-1 from 0, with a final mix.
func MixedFNV(text string) uint64 {
	var x uint32
	for _, b := range []byte(text) {
		x = (x * 0x01000193) ^ uint32(b)
	}
	x += x << 13
	x ^= x >> 7
	x += x << 3
	x ^= x >> 17
	x += x << 5
	return uint64(x)
}

// Seeded returns the hash for a seed.
func Seeded(seed uint64) Hash {
	return func(text string) uint64 { return Split(XXHash(text) ^ Split(seed)) }
}

// Tag returns the part of a key that HashTags hashes.
func Tag(key string) string {
	_, rest, _ := strings.Cut(key, "{")
	tag, _, closed := strings.Cut(rest, "}")
	if !closed || tag == "" {
		return key
	}
	return tag
}
