package hashes

import (
	"math/bits"

	"github.com/chash/chash/internal/core/mem"
)

// Jenkins is lookup3's hashlittle, from the initial value 13.
func Jenkins(key string) uint32 {
	a := 0xdeadbeef + uint32(len(key)) + 13
	b, c := a, a
	if key == "" {
		return c
	}
	for ; len(key) > 12; key = key[12:] {
		a, b, c = a+word32(key), b+word32(key[4:]), c+word32(key[8:])
		for _, r := range [...]int{4, 6, 8, 16, 19, 4} {
			a, b, c = b, c+b, (a-c)^bits.RotateLeft32(c, r)
		}
	}
	var last [12]byte
	copy(last[:], key)
	tail := mem.String(last[:])
	a, b, c = a+word32(tail), b+word32(tail[4:]), c+word32(tail[8:])
	for _, r := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		a, b, c = b, (c^b)-bits.RotateLeft32(b, r), a
	}
	return b
}

// Hsieh is SuperFastHash as twemproxy has it, from 0 and not from the length.
func Hsieh[C Char](key string) (h uint32) {
	for ; len(key) >= 4; key = key[4:] {
		word := word32(key)
		h += word & 0xffff
		h ^= h<<16 ^ word>>16<<11
		h += h >> 11
	}
	switch len(key) {
	case 3:
		h += uint32(partialWord(key[:2]))
		h ^= h<<16 ^ uint32(C(key[2]))<<18
		h += h >> 11
	case 2:
		h += uint32(partialWord(key))
		h ^= h << 11
		h += h >> 17
	case 1:
		h += uint32(key[0])
		h ^= h << 10
		h += h >> 1
	}
	h ^= h << 3
	h += h >> 5
	h ^= h << 4
	h += h >> 17
	h ^= h << 25
	return h + h>>6
}

// CRC16 is CRC-16/XMODEM in its low half. As in twemproxy, the high half keeps
// what the steps shifted out.
func CRC16(key string) (h uint32) {
	for i := range len(key) {
		h = h<<8 ^ uint32(crc16Table[byte(h>>8)^key[i]])
	}
	return h
}

var crc16Table = func() (table [256]uint16) {
	for b := range table {
		crc := uint16(b) << 8
		for range 8 {
			crc = crc<<1 ^ crc>>15*0x1021
		}
		table[b] = crc
	}
	return table
}()

// SDBM is the hash of that database, and HAProxy's default.
func SDBM(key string) uint32 { return polynomial(0, 65599, key) }

// DJB2 is Bernstein's hash.
func DJB2(key string) uint32 { return polynomial(5381, 33, key) }

func polynomial(h, factor uint32, key string) uint32 {
	for i := range len(key) {
		h = h*factor + uint32(key[i])
	}
	return h
}

// WT6 is HAProxy's own hash.
func WT6(key string) uint32 {
	x, y, r, s := uint32(0xa53c965a), uint32(0x5ca6953a), 6, 18
	for i := range len(key) {
		b := uint32(key[i])
		x, y = bits.RotateLeft32(^(y+b), r), bits.RotateLeft32(^(x^b), s)
		t := int(uint16(x>>16 ^ y))
		r, s = t%32, t>>11
	}
	return x ^ y
}

// Avalanche is HAProxy's mix: Jenkins's hash of an integer, and a product. It is one-to-one.
func Avalanche(a uint32) uint32 {
	a = a*4097 + 0x7ed55d16
	a ^= a>>19 ^ 0xc761c23c
	a = a*33 + 0x165667b1
	a = (a + 0xd3a2646c) ^ a<<9
	a = a*9 + 0xfd7046c5
	a ^= a>>16 ^ 0xb55a4f09
	return a * 0xc0000001
}

// XXH32 is the 32-bit xxHash.
func XXH32(text string, seed uint32) uint32 {
	const prime1, prime2, prime3, prime4, prime5 = 0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1
	h := seed + prime5 + uint32(len(text))
	if len(text) >= 16 {
		h = uint32(len(text))
		lanes := [4]uint32{seed + prime1 + prime2, seed + prime2, seed, seed - prime1}
		for ; len(text) >= 16; text = text[16:] {
			for i, lane := range lanes {
				lanes[i] = bits.RotateLeft32(lane+word32(text[4*i:])*prime2, 13) * prime1
			}
		}
		for i, r := range [...]int{1, 7, 12, 18} {
			h += bits.RotateLeft32(lanes[i], r)
		}
	}
	for ; len(text) >= 4; text = text[4:] {
		h = bits.RotateLeft32(h+word32(text)*prime3, 17) * prime4
	}
	for i := range len(text) {
		h = bits.RotateLeft32(h+uint32(text[i])*prime5, 11) * prime1
	}
	h = (h ^ h>>15) * prime2
	h = (h ^ h>>13) * prime3
	return h ^ h>>16
}
