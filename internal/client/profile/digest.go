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

	SHA1   = newDigest(sha1Sum)
	SHA256 = newDigest(sha256.Sum256)
	SHA384 = newDigest(sha512.Sum384)
	SHA512 = newDigest(sha512.Sum512)
)

func sha1Sum(text []byte) [20]byte { return hashes.SHA1(mem.String(text)) }

// A shaSum is what one of the SHA functions returns.
type shaSum interface {
	[20]byte | [28]byte | [32]byte | [48]byte | [64]byte
}

// wordOf returns little-endian word i of a sum.
func wordOf[S shaSum](sum S, i int) uint32 {
	return binary.LittleEndian.Uint32([]byte{sum[4*i], sum[4*i+1], sum[4*i+2], sum[4*i+3]})
}

func newDigest[S shaSum](sum func([]byte) S) Digest {
	var empty S
	first := func(key string) uint32 { return wordOf(sum(mem.Bytes(key)), 0) }
	return Digest{Hashing(first), len(empty) / 4, func(labels ring.Labels, words int) ring.Points {
		return labels.Points(words, func(dst []uint32, labels []string) []uint32 {
			for _, label := range labels {
				d := sum(mem.Bytes(label))
				for w := range words {
					dst = append(dst, wordOf(d, w))
				}
			}
			return dst
		})
	}}
}
