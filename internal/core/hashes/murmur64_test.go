package hashes

import (
	"math/rand/v2"
	"testing"
)

func TestPortableAgreesWithNative(t *testing.T) {
	data := make([]byte, 200)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	for start := range len(data) + 1 {
		if got, want := murmur64Go(data[start:]), Murmur64(data[start:]); got != want {
			t.Fatalf("%d bytes: %#x, want %#x", len(data)-start, got, want)
		}
	}
}
