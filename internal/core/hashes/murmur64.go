package hashes

import (
	"encoding/binary"
	"math/bits"
)

// murmur64Go is the first half of MurmurHash3_x64_128 with seed 0. It makes no
// assumption about byte order or alignment.
func murmur64Go(data []byte) uint64 {
	const c1, c2 = 0x87c37b91114253d5, 0x4cf5ad432745937f
	scramble := func(block []byte) (uint64, uint64) {
		return bits.RotateLeft64(binary.LittleEndian.Uint64(block)*c1, 31) * c2,
			bits.RotateLeft64(binary.LittleEndian.Uint64(block[8:])*c2, 33) * c1
	}

	var a, b uint64
	size := uint64(len(data))
	for ; len(data) >= 16; data = data[16:] {
		x, y := scramble(data)
		a = (bits.RotateLeft64(a^x, 27)+b)*5 + 0x52dce729
		b = (bits.RotateLeft64(b^y, 31)+a)*5 + 0x38495ab5
	}
	var tail [16]byte
	copy(tail[:], data)
	x, y := scramble(tail[:])
	a, b = a^x^size, b^y^size
	return avalanche(a+b) + avalanche(a+2*b)
}

func avalanche(h uint64) uint64 {
	h = (h ^ h>>33) * 0xff51afd7ed558ccd
	h = (h ^ h>>33) * 0xc4ceb9fe1a85ec53
	return h ^ h>>33
}
