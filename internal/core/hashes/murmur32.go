package hashes

import (
	"encoding/binary"
	"math/bits"

	"github.com/chash/chash/internal/core/mem"
)

// Murmur3Prefixes computes MurmurHash3_x86_32, with seed 0, of one key after each
// of many prefixes. Their whole words are hashed ahead, and prefixes that end in
// the same bytes share the scrambling of the rest.
type Murmur3Prefixes []prefixGroup

type prefixGroup struct {
	tail     string // what follows the whole words
	prefixes []prefix
}

type prefix struct{ state, length, position uint32 }

// NewMurmur3Prefixes hashes the prefixes ahead.
func NewMurmur3Prefixes(prefixes []string) (groups Murmur3Prefixes) {
	byTail := make(map[string]int)
	for i, text := range prefixes {
		var h uint32
		for ; len(text) >= 4; text = text[4:] {
			h = murmur3Step(h, murmur3Scramble(word32(text)))
		}
		if _, ok := byTail[text]; !ok {
			byTail[text], groups = len(groups), append(groups, prefixGroup{tail: text})
		}
		g := &groups[byTail[text]]
		g.prefixes = append(g.prefixes, prefix{h, uint32(len(prefixes[i])), uint32(i)})
	}
	return groups
}

// MaxTail is how many bytes SumAll needs in front of a key.
const MaxTail = 3

var wordPool mem.Pool[uint32]

// SumAll stores the hash of prefix i and the key in sums[i]. The key follows
// MaxTail bytes of padded, which it overwrites.
func (groups Murmur3Prefixes) SumAll(sums []uint32, padded []byte) {
	buf, length := wordPool.Get(len(padded)/4), uint32(len(padded)-MaxTail)
	defer wordPool.Put(buf)
	for _, g := range groups {
		text := padded[MaxTail-len(g.tail):]
		copy(text, g.tail)
		words := (*buf)[:len(text)/4]
		for i := range words {
			words[i] = murmur3Scramble(binary.LittleEndian.Uint32(text[4*i:]))
		}
		last := murmur3Scramble(uint32(partialWord(mem.String(text[4*len(words):]))))
		sumGroup(sums, g.prefixes, words, last, length)
	}
}

// sumGroup takes four prefixes at a time, as one is a chain of dependent steps.
func sumGroup(sums []uint32, prefixes []prefix, words []uint32, last, length uint32) {
	finish := func(p *prefix, h uint32) {
		h ^= last ^ (p.length + length)
		h = (h ^ h>>16) * 0x85ebca6b
		h = (h ^ h>>13) * 0xc2b2ae35
		sums[p.position] = h ^ h>>16
	}
	for ; len(prefixes) >= 4; prefixes = prefixes[4:] {
		a, b, c, d := prefixes[0].state, prefixes[1].state, prefixes[2].state, prefixes[3].state
		for _, k := range words {
			a, b, c, d = murmur3Step(a, k), murmur3Step(b, k), murmur3Step(c, k), murmur3Step(d, k)
		}
		finish(&prefixes[0], a)
		finish(&prefixes[1], b)
		finish(&prefixes[2], c)
		finish(&prefixes[3], d)
	}
	for i, p := range prefixes {
		for _, k := range words {
			p.state = murmur3Step(p.state, k)
		}
		finish(&prefixes[i], p.state)
	}
}

func murmur3Scramble(k uint32) uint32 { return bits.RotateLeft32(k*0xcc9e2d51, 15) * 0x1b873593 }
func murmur3Step(h, k uint32) uint32  { return bits.RotateLeft32(h^k, 13)*5 + 0xe6546b64 }
