package chash_test

import (
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"
	"pgregory.net/rapid"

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

func TestHashTags(t *testing.T) {
	nodes := testkit.Nodes(1000)
	plain, tagged := testkit.New(t, chash.Jump{}, nodes), testkit.New(t, chash.HashTags(chash.Jump{}), nodes)
	for key, tag := range map[string]string{
		"{user}:a": "user", "x{user}{b}": "user", "{{a}}": "{a", "}a{b}": "b",
		"": "", "plain": "plain", "{}{a}": "{}{a}", "{a": "{a",
	} {
		if tagged.Locate(key) != plain.Locate(tag) {
			t.Errorf("key %q is not placed as %q", key, tag)
		}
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

func TestHashLocators(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		for _, strategy := range []chash.Strategy{s.with(number), chash.Zoned(s.with(number), byHash(3))} {
			l, dst := testkit.New(t, strategy, testkit.Nodes(9, 1, 2)).(chash.HashLocator), make([]int, 0, 4)
			rapid.Check(t, func(t *rapid.T) {
				hash := rapid.Uint64().Draw(t, "hash")
				key := strconv.FormatUint(hash, 10)
				if l.IndexHash(hash) != l.Index(key) || !slices.Equal(l.RankHash(dst, hash, 4), l.Rank(nil, key, 4)) {
					t.Fatalf("%d and %v, but for the key %v",
						l.IndexHash(hash), l.RankHash(dst, hash, 4), l.Rank(nil, key, 4))
				}
			})
			testkit.NoAllocs(t, "a number", func() { l.RankHash(dst, uint64(l.IndexHash(7)), 4) })
		}
	})
}

// The doc of HashLocator says which strategies may be given plain ids.
func TestSequentialIDs(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		l, counts := testkit.New(t, s.with(nil), testkit.Nodes(10)).(chash.HashLocator), make([]int, 10)
		for id := range uint64(10_000) {
			counts[l.IndexHash(id)]++
		}
		if even := slices.Max(counts) < 1130; s.name != "Rendezvous" && even == (s.isRing()) {
			t.Errorf("the counts are %v", counts)
		}
	})
}
