package hashes

import (
	"crypto/md5"
	"crypto/sha1"
	"encoding/binary"
	"math"
	"math/bits"
	"sync"

	"github.com/chash/chash/internal/core/mem"
)

// Under GODEBUG=fips140=only, Go's MD5 and SHA-1 panic. Here they only place keys and
// protect nothing, so the plain versions in this file then take over.
var fipsOnly = func() bool {
	_, err := md5.New().Write(nil)
	return err != nil
}()

// MD5 returns the digest of RFC 1321.
func MD5(text string) [md5.Size]byte {
	if fipsOnly {
		return plainMD5(text)
	}
	return md5.Sum(mem.Bytes(text))
}

// SHA1 returns the digest of RFC 3174.
func SHA1(text string) [sha1.Size]byte {
	if fipsOnly {
		return plainSHA1(text)
	}
	return sha1.Sum(mem.Bytes(text))
}

// eachBlock pads text as both digests do, and passes it on as blocks of little-endian
// words. The last two are the halves of size.
func eachBlock(text string, size uint64, use func(block [16]uint32)) {
	for start := 0; start <= len(text)+8; start += 64 {
		var block [16]uint32
		for i := start; i < min(start+64, len(text)); i++ {
			block[i/4%16] |= uint32(text[i]) << (i % 4 * 8)
		}
		if end := len(text); end/64 == start/64 {
			block[end/4%16] |= 0x80 << (end % 4 * 8)
		}
		if start+64 > len(text)+8 {
			block[14], block[15] = uint32(size), uint32(size>>32)
		}
		use(block)
	}
}

var md5Sines = sync.OnceValue(func() (sines [64]uint32) {
	for i := range sines {
		sines[i] = uint32(math.Abs(math.Sin(float64(i+1))) * (1 << 32))
	}
	return sines
})

func plainMD5(text string) (sum [md5.Size]byte) {
	sines, h := md5Sines(), [4]uint32{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476}
	shifts := [4][4]int{{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}}
	eachBlock(text, 8*uint64(len(text)), func(block [16]uint32) {
		a, b, c, d := h[0], h[1], h[2], h[3]
		for i, sine := range sines {
			mix := [4]uint32{b&c | d&^b, b&d | c&^d, b ^ c ^ d, c ^ (b | ^d)}[i/16]
			word := [4]int{i, 5*i + 1, 3*i + 5, 7 * i}[i/16] % 16
			a, b, c, d = d, b+bits.RotateLeft32(a+mix+sine+block[word], shifts[i/16][i%4]), b, c
		}
		h = [4]uint32{h[0] + a, h[1] + b, h[2] + c, h[3] + d}
	})
	for i, word := range h {
		binary.LittleEndian.PutUint32(sum[4*i:], word)
	}
	return sum
}

func plainSHA1(text string) (sum [sha1.Size]byte) {
	h := [5]uint32{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0}
	constants := [4]uint32{0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xca62c1d6}
	eachBlock(text, bits.ReverseBytes64(8*uint64(len(text))), func(block [16]uint32) {
		var w [80]uint32
		a, b, c, d, e := h[0], h[1], h[2], h[3], h[4]
		for i := range w {
			if i < len(block) {
				w[i] = bits.ReverseBytes32(block[i])
			} else {
				w[i] = bits.RotateLeft32(w[i-3]^w[i-8]^w[i-14]^w[i-16], 1)
			}
			mix := [4]uint32{b&c | d&^b, b ^ c ^ d, b&c | b&d | c&d, b ^ c ^ d}[i/20]
			a, b, c, d, e = bits.RotateLeft32(a, 5)+mix+e+constants[i/20]+w[i], a, bits.RotateLeft32(b, 30), c, d
		}
		h = [5]uint32{h[0] + a, h[1] + b, h[2] + c, h[3] + d, h[4] + e}
	})
	for i, word := range h {
		binary.BigEndian.PutUint32(sum[4*i:], word)
	}
	return sum
}
