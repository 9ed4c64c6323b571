package hashes

import (
	"math/bits"

	"github.com/chash/chash/internal/core/mem"
)

const (
	spookyFill  = 0xdeadbeefdeadbeef
	spookyBlock = 96 // bytes
)

// Spooky is the first word of Jenkins's SpookyHash V2, with seed for both seeds.
func Spooky(seed uint64, text string) uint64 {
	if len(text) < 2*spookyBlock {
		return spookyShort(seed, text)
	}
	return spookyLong(seed, text)
}

func spookyShort(seed uint64, text string) uint64 {
	v, length := [4]uint64{seed, seed, spookyFill, spookyFill}, uint64(len(text))
	for odd := true; len(text) >= 16; text, odd = text[16:], !odd {
		if !odd {
			v[0] += word64(text)
			v[1] += word64(text[8:])
			continue
		}
		v[2] += word64(text)
		v[3] += word64(text[8:])
		for j, turn := range [...]int{50, 52, 30, 41, 54, 48, 38, 37, 62, 34, 5, 36} {
			v[(j+2)%4] = bits.RotateLeft64(v[(j+2)%4], turn) + v[(j+3)%4]
			v[j%4] ^= v[(j+2)%4]
		}
	}

	if text == "" {
		v[2] += spookyFill
		v[3] += spookyFill
	}
	v[2] += partialWord(text)
	v[3] += partialWord(text[min(len(text), 8):]) + length<<56
	for j, turn := range [...]int{15, 52, 26, 51, 28, 9, 47, 54, 32, 25, 63} {
		v[(j+3)%4] ^= v[(j+2)%4]
		v[(j+2)%4] = bits.RotateLeft64(v[(j+2)%4], turn)
		v[(j+3)%4] += v[(j+2)%4]
	}
	return v[0]
}

func spookyLong(seed uint64, text string) uint64 {
	var v [12]uint64
	for j := 0; j < len(v); j += 3 {
		v[j], v[j+1], v[j+2] = seed, seed, spookyFill
	}
	for ; len(text) >= spookyBlock; text = text[spookyBlock:] {
		for j, turn := range [...]int{11, 32, 43, 31, 17, 28, 39, 57, 55, 54, 22, 46} {
			v[j] += word64(text[8*j:])
			v[(j+2)%12] ^= v[(j+10)%12]
			v[(j+11)%12] ^= v[j]
			v[j] = bits.RotateLeft64(v[j], turn)
			v[(j+11)%12] += v[(j+1)%12]
		}
	}

	var last [spookyBlock]byte
	copy(last[:], text)
	last[spookyBlock-1] = byte(len(text))
	for j := range v {
		v[j] += word64(mem.String(last[8*j:]))
	}
	for range 3 {
		for j, turn := range [...]int{44, 15, 34, 21, 38, 33, 10, 13, 38, 53, 42, 54} {
			v[(j+11)%12] += v[(j+1)%12]
			v[(j+2)%12] ^= v[(j+11)%12]
			v[(j+1)%12] = bits.RotateLeft64(v[(j+1)%12], turn)
		}
	}
	return v[0]
}
