package hashes

import (
	"encoding/binary"

	"github.com/chash/chash/internal/core/mem"
)

// Murmur2 is MurmurHash2, seeded as libmemcached seeds it.
func Murmur2(key string) uint32 { return SeededMurmur2(0xdeadbeef*uint32(len(key)), key) }

// SeededMurmur2 is the 32-bit MurmurHash2.
func SeededMurmur2(seed uint32, text string) uint32 {
	const m = 0x5bd1e995
	h := seed ^ uint32(len(text))
	for ; len(text) >= 4; text = text[4:] {
		k := word32(text) * m
		h = h*m ^ (k^k>>24)*m
	}
	if text != "" {
		h = (h ^ uint32(partialWord(text))) * m
	}
	h = (h ^ h>>13) * m
	return h ^ h>>15
}

const murmur64AFactor = 0xc6a4a7935bd1e995

// Murmur64A is the 64-bit MurmurHash2, with the seed of GNU's std::hash.
func Murmur64A(text string) uint64 { return SeededMurmur64A(0xc70f6907, text) }

// SeededMurmur64A is the 64-bit MurmurHash2.
func SeededMurmur64A(seed uint64, text string) uint64 {
	h := seed ^ uint64(len(text))*murmur64AFactor
	for ; len(text) >= 8; text = text[8:] {
		h = murmur64AStep(h, word64(text))
	}
	if text != "" {
		h = (h ^ partialWord(text)) * murmur64AFactor
	}
	return murmur64AFinish(h)
}

// Murmur64AOfWord is SeededMurmur64A of the eight bytes of word, little-endian.
func Murmur64AOfWord(seed, word uint64) uint64 {
	const length = 8 * murmur64AFactor % (1 << 64)
	return murmur64AFinish(murmur64AStep(seed^length, word))
}

func murmur64AStep(h, word uint64) uint64 {
	word *= murmur64AFactor
	return (h ^ (word^word>>47)*murmur64AFactor) * murmur64AFactor
}

func murmur64AFinish(h uint64) uint64 {
	h = (h ^ h>>47) * murmur64AFactor
	return h ^ h>>47
}

func word32(text string) uint32 { return binary.LittleEndian.Uint32(mem.Bytes(text)) }
func word64(text string) uint64 { return binary.LittleEndian.Uint64(mem.Bytes(text)) }

// partialWord reads up to eight bytes, little-endian.
func partialWord(tail string) (word uint64) {
	for i := range min(len(tail), 8) {
		word |= uint64(tail[i]) << (8 * i)
	}
	return word
}
