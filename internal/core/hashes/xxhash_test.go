package hashes

import (
	"math/rand/v2"
	"testing"

	"github.com/cespare/xxhash/v2"
)

func TestGoldenXXHashAgreesWithThePackage(t *testing.T) {
	data := make([]byte, 100)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	for start := range len(data) + 1 {
		if got, want := XXHash(string(data[start:])), xxhash.Sum64(data[start:]); got != want {
			t.Fatalf("%d bytes: %#x, want %#x", len(data)-start, got, want)
		}
	}
}
