package profile

import (
	"crypto/sha256"
	"crypto/sha512"
	"encoding/binary"

	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/core/ring"
)

// A Digest is a cryptographic hash, as ketama and its imitators use it: a key's
// hash is its first little-endian word, and a label gives several words as points.
type Digest struct {
	Hasher[uint32]
	Words int // how many it has

	// Points returns the first words of each label's digest.
	Points func(labels ring.Labels, words int) ring.Points
}

// The digests.
var (
	MD5Digest = Digest{MD5, 4, ring.Labels.Digested}

	SHA1 = newDigest(5, func(text []byte) digest {
		sum := hashes.SHA1(mem.String(text))
		return widen(sum[:])
	})
	SHA256 = newDigest(8, func(text []byte) digest {
		sum := sha256.Sum256(text)
		return widen(sum[:])
	})
	SHA384 = newDigest(12, func(text []byte) digest {
		sum := sha512.Sum384(text)
		return widen(sum[:])
	})
	SHA512 = newDigest(16, sha512.Sum512)
)

// A digest has room for the longest.
type digest = [sha512.Size]byte

func widen(sum []byte) (d digest) {
	copy(d[:], sum)
	return d
}

func newDigest(words int, sum func([]byte) digest) Digest {
	first := func(key string) uint32 {
		d := sum(mem.Bytes(key))
		return binary.LittleEndian.Uint32(d[:])
	}
	return Digest{Hashing(first), words, func(labels ring.Labels, words int) ring.Points {
		return labels.Points(words, func(dst []uint32, labels []string) []uint32 {
			for _, label := range labels {
				d := sum(mem.Bytes(label))
				for w := range words {
					dst = append(dst, binary.LittleEndian.Uint32(d[4*w:]))
				}
			}
			return dst
		})
	}}
}
