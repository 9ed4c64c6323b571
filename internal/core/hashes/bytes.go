// Package hashes holds the hash functions of chash and of the clients
// that it imitates, each with that client's quirks.
package hashes

import (
	"hash/crc32"

	"github.com/chash/chash/internal/core/mem"
)

// A Char is C's char. Where it is signed, a byte from 0x80 up enters a hash
// with all its higher bits set.
type Char interface{ int8 | uint8 }

// The constants of 32-bit FNV, and those that give the low half of 64-bit FNV.
const (
	Basis32 = 0x811c9dc5
	Prime32 = 0x01000193
	Basis64 = 0x84222325
	Prime64 = 0x1b3
)

// FNV1 is FNV-1 from the basis h.
func FNV1[C Char](h, prime uint32, key string) uint32 {
	for i := range len(key) {
		h = h*prime ^ uint32(C(key[i]))
	}
	return h
}

// FNV1a is FNV-1a from the basis h.
func FNV1a[C Char](h, prime uint32, key string) uint32 {
	for i := range len(key) {
		h = (h ^ uint32(C(key[i]))) * prime
	}
	return h
}

// MixedFNV is the C# clients' FNV-1 from the basis h, with a final mix.
func MixedFNV(h uint32, key string) uint32 {
	h = FNV1[uint8](h, Prime32, key)
	h += h << 13
	h ^= h >> 7
	h += h << 3
	h ^= h >> 17
	return h + h<<5
}

// OneAtATime is Jenkins's hash of that name.
func OneAtATime[C Char](key string) (h uint32) {
	for i := range len(key) {
		h += uint32(C(key[i]))
		h += h << 10
		h ^= h >> 6
	}
	h += h << 3
	h ^= h >> 11
	return h + h<<15
}

// CRC32 is the IEEE CRC-32.
func CRC32(key string) uint32 { return crc32.ChecksumIEEE(mem.Bytes(key)) }

// CRC32After returns the CRC32 of a prefix and key, given that of the prefix.
func CRC32After(prefix uint32, key string) uint32 {
	return crc32.Update(prefix, crc32.IEEETable, mem.Bytes(key))
}

// CRC15 is what the first memcached client kept of the CRC-32.
func CRC15(key string) uint32 { return Bits15(CRC32(key)) }

// Bits15 returns bits 16 to 30 of h.
func Bits15(h uint32) uint32 { return h >> 16 & 0x7fff }

// Bits15From1 is Bits15, but 1 in place of 0.
func Bits15From1(h uint32) uint32 { return max(Bits15(h), 1) }

// Mhash is the PHP recipe's hash of a key, given the first word of the key's
// MD5: the polynomial in 31 of the first eight hex digits.
func Mhash(word uint32) uint32 {
	const pair = 31 * 31
	digits := func(shift int) uint32 { return uint32(hexPairs[uint8(word>>shift)]) }
	return (digits(0)*(pair*pair*pair) + digits(8)*(pair*pair) + digits(16)*pair + digits(24)) & 0x7fffffff
}

var hexPairs = func() (sums [256]uint16) {
	const hex = "0123456789abcdef"
	for b := range sums {
		sums[b] = 31*uint16(hex[b>>4]) + uint16(hex[b&15])
	}
	return sums
}()
