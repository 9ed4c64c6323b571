package chash_test

import (
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

var hashFuncs = []struct {
	name string
	hash chash.Hash
}{
	{"XXHash", chash.XXHash}, {"Murmur3", chash.Murmur3}, {"MD5", chash.MD5}, {"CRC32", chash.CRC32},
	{"FNV1", chash.FNV1}, {"FNV1a", chash.FNV1a}, {"MixedFNV", chash.MixedFNV}, {"Seeded", chash.Seeded(1)},
}

func TestGoldenHashes(t *testing.T) {
	const fox = "The quick brown fox jumps over the lazy dog"
	for _, c := range []struct {
		hash chash.Hash
		key  string
		want uint64
	}{ // each function's published check values
		{chash.XXHash, "", 0xef46db3751d8e999},
		{chash.XXHash, fox, 0x0b242d361fda71bc},
		{chash.Murmur3, "hello", 0xcbd8a7b341bd9b02},
		{chash.Murmur3, fox, 0xe34bbc7bbc071b6c},
		{chash.CRC32, "123456789", 0xcbf43926},
		{chash.MD5, "abc", 0x98500190},
	} {
		if got := c.hash(c.key); got != c.want {
			t.Errorf("hash of %q is %#x, want %#x", c.key, got, c.want)
		}
	}

	mixed := vectors.Hashes(t, "fnv-ring-csharp")["KetamaHash"]
	for i, key := range vectors.Keys(t) {
		one, oneA := fnv.New32(), fnv.New32a()
		one.Write([]byte(key))
		oneA.Write([]byte(key))
		if chash.FNV1(key) != uint64(one.Sum32()) || chash.FNV1a(key) != uint64(oneA.Sum32()) ||
			chash.MixedFNV(key) != uint64(mixed[i]) {
			t.Fatalf("an FNV hash of %q is wrong", key)
		}
	}
}

func TestHashesAllocateNothing(t *testing.T) {
	long := strings.Repeat("k", 1000)
	for _, h := range hashFuncs {
		testkit.NoAllocs(t, h.name, func() {
			for start := range len(long) + 1 { // every length and alignment
				h.hash(long[start:])
			}
		})
	}
}

func TestGoldenSeeded(t *testing.T) {
	var got strings.Builder
	for _, seed := range []uint64{0, 1, math.MaxUint64} {
		for _, key := range vectors.Keys(t)[:50] {
			if want := plainSplitMix(xxhash.Sum64String(key) ^ plainSplitMix(seed)); chash.Seeded(seed)(key) != want {
				t.Fatalf("seed %d, key %q: want %#x", seed, key, want)
			}
		}
		fmt.Fprintf(&got, "seed %d: %#x\n", seed, chash.Seeded(seed)("user:42"))
	}
	testkit.Golden(t, "testdata/golden/Seeded.txt", got.String())
}

func TestSeededTiersDoNotEcho(t *testing.T) {
	const keys = 16_000
	eachSubject(t, func(t *testing.T, s subject) {
		if s.isRing() {
			t.Skip("a ring is uneven by itself")
		}
		peak := func(zoneHash, storeHash chash.Hash) float64 {
			zones := testkit.New(t, s.with(zoneHash), testkit.Nodes(4))
			stores := testkit.New(t, s.with(storeHash), testkit.Nodes(4))
			var counts [16]float64
			for _, key := range benchKeys[:keys] {
				counts[4*zones.Index(key)+stores.Index(key)]++
			}
			return slices.Max(counts[:]) * 16 / keys
		}
		const noise = 4 * 0.031 // four standard errors of a count of 1,000
		if same, seeded := peak(nil, nil), peak(chash.Seeded(1), chash.Seeded(2)); same < 3.5 || seeded > 1+noise {
			t.Errorf("the peak is %.2f with one hash, and %.2f with two seeds", same, seeded)
		}
	})
}
