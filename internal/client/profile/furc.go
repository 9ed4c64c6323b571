package profile

import (
	"math/bits"

	"github.com/chash/chash/internal/core/hashes"
)

const furcSeed = 4193360111

// FurcHash is the hash of a key that [Furc] takes.
func FurcHash(key string) uint64 { return hashes.SeededMurmur64A(furcSeed, key) }

// Furc is mcrouter's consistent hash. It reads a stream of bits as a path down a
// binary tree of positions, and tries again if that ends beyond the nodes.
func Furc(hash uint64, nodes int) int {
	const tries, stride = 32, 23
	if nodes == 1 {
		return 0
	}
	stream := bitStream{first: hash, word: hash}
	digits := uint(bits.Len(uint(nodes - 1)))
	at := digits
	for range tries {
		for stream.bit(at) == 0 {
			digits--
			if digits == 0 {
				return 0
			}
			at = digits
		}
		node := 1
		for range digits - 1 {
			at += stride
			node = node<<1 | stream.bit(at)
		}
		if node < nodes {
			return node
		}
		at += stride
	}
	return 0
}

// A bitStream is a chain of words, each the hash of the one before. Furc goes back
// only to the first, so no other is kept.
type bitStream struct {
	first, word uint64
	place       uint // of word
}

func (s *bitStream) bit(i uint) int {
	if i/64 < s.place {
		s.word, s.place = s.first, 0
	}
	for ; s.place < i/64; s.place++ {
		s.word = hashes.Murmur64AOfWord(furcSeed, s.word)
	}
	return int(s.word >> (i % 64) & 1)
}
