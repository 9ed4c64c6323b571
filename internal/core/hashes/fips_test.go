package hashes

import (
	"crypto/md5"
	"crypto/sha1"
	"math/rand/v2"
	"testing"
)

func TestGoldenPlainDigestsAreGos(t *testing.T) {
	data := make([]byte, 300)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	for size := range data {
		if plainMD5(string(data[:size])) != md5.Sum(data[:size]) {
			t.Errorf("the MD5 of %d bytes is wrong", size)
		}
		if plainSHA1(string(data[:size])) != sha1.Sum(data[:size]) {
			t.Errorf("the SHA-1 of %d bytes is wrong", size)
		}
	}
	text := string(data)
	if allocs := testing.AllocsPerRun(5, func() { _, _ = plainMD5(text), plainSHA1(text) }); allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}
