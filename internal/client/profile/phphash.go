package profile

import (
	"crypto/sha256"
	"crypto/sha512"
	"hash/adler32"
	"hash/crc32"
	"hash/fnv"
	"math/bits"

	"github.com/zeebo/xxh3"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/mem"
)

// PHPHashes are functions of PHP's hash(), by its names for them. Each gives the first
// eight bytes of its digest, or all four, as a little-endian number.
var PHPHashes = map[string]func(text string) uint64{
	"md5": func(text string) uint64 {
		d := md5batch.Sum(text)
		return uint64(d[1])<<32 | uint64(d[0])
	},
	"sha1":   firstEight(sha1Sum),
	"sha224": firstEight(sha256.Sum224),
	"sha256": firstEight(sha256.Sum256),
	"sha384": firstEight(sha512.Sum384),
	"sha512": firstEight(sha512.Sum512),

	"adler32": bigEndian32(func(text string) uint32 { return adler32.Checksum(mem.Bytes(text)) }),
	"crc32":   bzip2CRC,
	"crc32b":  bigEndian32(hashes.CRC32),
	"crc32c": bigEndian32(func(text string) uint32 {
		return crc32.Checksum(mem.Bytes(text), crc32.MakeTable(crc32.Castagnoli)) // which is made only once
	}),
	"fnv132": bigEndian32(func(text string) uint32 {
		return hashes.FNV1[uint8](hashes.Basis32, hashes.Prime32, text)
	}),
	"fnv1a32": bigEndian32(FNV1a.Sum),
	"joaat":   bigEndian32(hashes.OneAtATime[uint8]),
	"xxh32":   bigEndian32(func(text string) uint32 { return hashes.XXH32(text, 0) }),

	"fnv164": bigEndian64(func(text string) uint64 {
		h := fnv.New64()
		h.Write(mem.Bytes(text))
		return h.Sum64()
	}),
	"fnv1a64": bigEndian64(func(text string) uint64 {
		h := fnv.New64a()
		h.Write(mem.Bytes(text))
		return h.Sum64()
	}),
	"murmur3f": bigEndian64(chash.Murmur3),
	"xxh64":    bigEndian64(chash.XXHash),
	"xxh3":     bigEndian64(xxh3.HashString),
}

func firstEight[S shaSum](sum func([]byte) S) func(string) uint64 {
	return func(text string) uint64 {
		d := sum(mem.Bytes(text))
		return uint64(wordOf(d, 1))<<32 | uint64(wordOf(d, 0))
	}
}

// PHP writes most numbers into a digest with their highest byte first.
func bigEndian32(sum func(string) uint32) func(string) uint64 {
	return func(text string) uint64 { return uint64(bits.ReverseBytes32(sum(text))) }
}

func bigEndian64(sum func(string) uint64) func(string) uint64 {
	return func(text string) uint64 { return bits.ReverseBytes64(sum(text)) }
}

// bzip2CRC is the usual CRC-32 with all bits in the opposite order.
func bzip2CRC(text string) uint64 {
	crc := ^uint32(0)
	for i := range len(text) {
		crc = crc>>8 ^ crc32.IEEETable[byte(crc)^bits.Reverse8(text[i])]
	}
	return uint64(bits.Reverse32(^crc))
}
