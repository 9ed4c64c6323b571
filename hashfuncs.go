package chash

import (
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/mem"
)

// A Hash maps a key to a number. Rings use the low 32 bits.
//
// Two placements in a row, as of a zone and then of a store in it, need
// different hashes: see [Seeded].
//
// It must always give the same number for the same key, be safe for concurrent
// use, and not keep the key, whose bytes may be only borrowed.
type Hash func(key string) uint64

// or returns h, or fallback if the option is unset.
func (h Hash) or(fallback Hash) Hash {
	if h == nil {
		return fallback
	}
	return h
}

// XXHash is the 64-bit xxHash with seed 0. It is fast and mixes well, and is
// the default wherever no other program dictates the hash.
func XXHash(key string) uint64 { return hashes.XXHash(key) }

// Murmur3 is the first 64 bits of MurmurHash3_x64_128 with seed 0.
func Murmur3(key string) uint64 { return hashes.Murmur64(mem.Bytes(key)) }

// MD5 is ketama's hash: the first four bytes of the MD5 digest, little-endian.
// It protects nothing, so it also works under GODEBUG=fips140=only, but more slowly.
func MD5(key string) uint64 { return uint64(md5batch.Word(key)) }

// CRC32 is the IEEE CRC-32. It is linear, so similar labels get related points,
// and a ring built with it balances worse than one built with [XXHash].
func CRC32(key string) uint64 { return uint64(hashes.CRC32(key)) }

// FNV1 is the 32-bit FNV-1. It barely mixes the last bytes, so a ring built
// with it balances badly.
func FNV1(key string) uint64 { return uint64(hashes.FNV1[uint8](hashes.Basis32, hashes.Prime32, key)) }

// FNV1a is the 32-bit FNV-1a. It mixes little better than [FNV1].
func FNV1a(key string) uint64 {
	return uint64(hashes.FNV1a[uint8](hashes.Basis32, hashes.Prime32, key))
}

// MixedFNV is the hash of [FNVRing]: the 32-bit FNV-1 from 0 instead of the
// usual basis, followed by five shifts that mix it.
func MixedFNV(key string) uint64 { return uint64(hashes.MixedFNV(0, key)) }

// Seeded returns a hash that is independent of [XXHash] and of every other seed.
//
// Give each tier of a placement a seed of its own. If one hash picks both a key's
// zone and its store within the zone, the second choice echoes the first, and
// many stores get no keys. It is no defence against keys chosen to collide.
func Seeded(seed uint64) Hash {
	salt := hashes.SplitMix(seed)
	return func(key string) uint64 { return hashes.SplitMix(hashes.XXHash(key) ^ salt) }
}
