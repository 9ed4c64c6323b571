package compat

import (
	"hash/fnv"
	"testing"

	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/testkit"
)

const vectors testkit.Vectors = "../testdata/vectors"

type sums = map[string]func(key string) uint32

func named(words map[string]Hash, hashers map[Hash]hasher) sums {
	all := sums{}
	for word, hash := range words {
		all[word] = hashers[hash].Sum
	}
	return all
}

func TestGoldenRecordedHashes(t *testing.T) {
	const reused, basis, prime = " (reused object)", hashes.Basis32, hashes.Prime32
	mixedAgain := func(key string) uint32 { return hashes.MixedFNV(basis, key) }
	keys := vectors.Keys(t)
	for client, ours := range map[string]sums{
		"spymemcached":    named(spyOriginal.hashes(), javaHashers),
		"xmemcached":      named(xHashes, javaHashers),
		"libmemcached":    named(libHashes, cHashers[int8]()),
		"php-mhash":       {"mhash": func(key string) uint32 { return hashes.Mhash(profile.MD5.Sum(key)) }},
		"fnv-ring-csharp": {"KetamaHash": profile.MixedFNV.Sum, "KetamaHash" + reused: mixedAgain},
		"redis-cluster":   {"KEYSLOT": redisSlot},
		"beit": {
			"ModifiedFNV1_32": profile.MixedFNV.Sum, "ModifiedFNV1_32" + reused: mixedAgain,
			"FNV1_32":           func(key string) uint32 { return hashes.FNV1[uint8](0, prime, key) },
			"FNV1a_32":          func(key string) uint32 { return hashes.FNV1a[uint8](0, prime, key) },
			"FNV1_32" + reused:  cHasher(HashFNV32, true).Sum,
			"FNV1a_32" + reused: cHasher(HashFNV32a, true).Sum,
		},
	} {
		recorded := vectors.Hashes(t, client)
		if len(recorded) != len(ours) {
			t.Errorf("%s has %d hashes, and we have %d", client, len(recorded), len(ours))
		}
		for name, sum := range ours {
			for i, key := range keys {
				if got, want := sum(key), recorded[name][i]; got != want {
					t.Fatalf("%s %s of %q is %d, want %d", client, name, key, got, want)
				}
			}
		}
	}
}

// With an unsigned char, the C clients' hashes are the textbook ones.
func TestGoldenUnsignedChar(t *testing.T) {
	textbook := vectors.Hashes(t, "xmemcached")["ONE_AT_A_TIME"]
	for i, key := range vectors.Keys(t) {
		one, oneA := fnv.New64(), fnv.New64a()
		one.Write([]byte(key))
		oneA.Write([]byte(key))
		for hash, want := range map[Hash]uint32{HashFNV64: uint32(one.Sum64()),
			HashFNV64a: uint32(oneA.Sum64()), HashOneAtATime: textbook[i]} {
			if got := cHasher(hash, true).Sum(key); got != want {
				t.Fatalf("%s of %q is %d, want %d", hash, key, got, want)
			}
		}
	}
}

func TestIsPHPKeyAgreesWithRewriting(t *testing.T) {
	for length := 1; length <= 26; length++ {
		for at := range length {
			for c := range 256 {
				key := []byte("!\xff!\x80!!!!!\xa0!!!!!!!!!!!!!!!!")[:length]
				key[at] = byte(c)
				if got := isPHPKey(string(key)); got != (c > ' ') {
					t.Fatalf("isPHPKey(%q) is %v", key, got)
				}
			}
		}
	}
}
