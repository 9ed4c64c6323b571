package hashes

import (
	"encoding/binary"
	"math/bits"

	"github.com/cespare/xxhash/v2"
)

// XXHash is XXH64 with seed 0. Most keys are shorter than one of its stripes, and
// for those plain Go is quicker than the call into the package's assembly.
func XXHash(key string) uint64 {
	const (
		prime1 = 0x9e3779b185ebca87
		prime2 = 0xc2b2ae3d27d4eb4f
		prime3 = 0x165667b19e3779f9
		prime4 = 0x85ebca77c2b2ae63
		prime5 = 0x27d4eb2f165667c5
	)
	if len(key) >= 32 {
		return xxhash.Sum64String(key)
	}
	h := prime5 + uint64(len(key))
	add := func(word string) {
		h ^= bits.RotateLeft64(binary.LittleEndian.Uint64([]byte(word))*prime2, 31) * prime1
		h = bits.RotateLeft64(h, 27)*prime1 + prime4
	}
	if len(key) >= 8 {
		add(key[:8])
	}
	if len(key) >= 16 {
		add(key[8:16])
	}
	if len(key) >= 24 {
		add(key[16:24])
	}
	if i := len(key) & 24; len(key) >= i+4 {
		h ^= uint64(binary.LittleEndian.Uint32([]byte(key[i:i+4]))) * prime1
		h = bits.RotateLeft64(h, 23)*prime2 + prime3
	}
	for i := len(key) & 28; i < len(key); i++ {
		h ^= uint64(key[i]) * prime5
		h = bits.RotateLeft64(h, 11) * prime1
	}
	h = (h ^ h>>33) * prime2
	h = (h ^ h>>29) * prime3
	return h ^ h>>32
}
