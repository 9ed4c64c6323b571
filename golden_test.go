package chash_test

import (
	"crypto/md5"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/reference"
	"github.com/chash/chash/internal/testkit"
)

const vectors testkit.Vectors = "testdata/vectors"

// TestGoldenPlacements freezes each strategy. Users' data lies where these
// files say, so a failure here is a bug in the code: never edit a file.
func TestGoldenPlacements(t *testing.T) {
	distinct := make([]int, 24)
	for i := range distinct {
		distinct[i] = i + 1
	}
	eachSubject(t, func(t *testing.T, s subject) {
		t.Parallel()
		var got strings.Builder
		for _, c := range []struct {
			name  string
			hash  chash.Hash
			nodes []chash.Node
		}{
			{"5 equal nodes", nil, testkit.Nodes(5)},
			{"100 equal nodes", nil, testkit.Nodes(100)},
			{"40 nodes of 3 weights", nil, testkit.Nodes(40, 1, 2, 7)},
			{"24 nodes of 24 weights", nil, testkit.Nodes(24, distinct...)},
			{"Murmur3", chash.Murmur3, testkit.Nodes(10)},
			{"a hash of 4 bits", lowBits(4), testkit.Nodes(12, 1, 1, 2)},
		} {
			fmt.Fprintf(&got, "# %s\n%s",
				c.name, testkit.Summary(testkit.New(t, s.with(c.hash), c.nodes), vectors.Keys(t)))
		}
		testkit.Golden(t, "testdata/golden/"+s.name+".txt", got.String())
	})
}

// TestGoldenWholeTables freezes what a sample of keys would miss: every slot of
// a table, every arc of a ring, and who wins a tie.
func TestGoldenWholeTables(t *testing.T) {
	const inverse = 0xf1de83e19937733d // of the factor by which a table scrambles a hash
	eachSubject(t, func(t *testing.T, s subject) {
		t.Parallel()
		var hash uint64 // of the empty key, which is no label
		labelHash := chash.XXHash
		if s.name == "FNVRing" {
			labelHash = chash.MixedFNV
		}
		strategy := s.with(func(key string) uint64 {
			if key == "" {
				return hash
			}
			return labelHash(key)
		})
		lists := [][]chash.Node{testkit.Nodes(7), testkit.TiedNodes(24, 1, 2, 7)}
		if s.promises.Points > 0 {
			lists = append(lists, testkit.TiedNodes(2000))
		}
		var got strings.Builder
		for _, nodes := range lists {
			l := testkit.New(t, strategy, nodes)
			fmt.Fprintf(&got, "%d nodes, %s", len(nodes), testkit.Sweep(func(h uint32) int {
				hash = uint64(h)
				if s.name == "Table" || s.name == "Maglev" {
					hash = hash << 32 * inverse
				}
				return l.Index("")
			}))
		}
		testkit.Golden(t, "testdata/golden/whole/"+s.name+".txt", got.String())
	})
}

func TestGoldenFNVRingIsTheCSharpRing(t *testing.T) {
	for _, c := range vectors.Cases(t, "fnv-ring-csharp") {
		t.Run(c.Name, func(t *testing.T) { c.Check(t, chash.FNVRing{}, vectors.Keys(t)) })
	}
}

func TestGoldenKetamaIsSpymemcached(t *testing.T) {
	ran := 0
	for _, c := range vectors.Cases(t, "spymemcached") {
		plain := len(c.Settings) == 2 && c.Settings["locator"] == "ketama" && c.Settings["hash"] == "KETAMA_HASH"
		if plain && len(c.Down) == 0 && !sharesAPoint(c) {
			t.Run(c.Name, func(t *testing.T) { c.Check(t, chash.Ketama{}, vectors.Keys(t)) })
			ran++
		}
	}
	if ran != 4 {
		t.Errorf("ran %d cases, want 4", ran)
	}
}

// sharesAPoint reports whether two nodes have a ketama point in common. Ketama
// gives it to the smaller name, and spymemcached to the later node.
func sharesAPoint(c testkit.Case) bool {
	points := make(map[[4]byte]bool)
	for _, n := range c.Nodes {
		for i := range 40 {
			sum := md5.Sum(fmt.Appendf(nil, "%s-%d", n.Name, i))
			for word := range slices.Chunk(sum[:], 4) {
				points[[4]byte(word)] = true
			}
		}
	}
	return len(points) < 160*len(c.Nodes)
}

// A row is a 64-bit key, a bucket count, and one or more answers.
type row []json.Number

// checkRows compares the last answer of each row. The bucket is seen by giving it
// a node of its own, between two that hold all the others.
func checkRows(t *testing.T, s chash.Strategy, rows []row) {
	if len(rows) == 0 {
		t.Fatal("no rows")
	}
	for _, r := range rows {
		buckets, _ := strconv.Atoi(string(r[1]))
		want, _ := strconv.Atoi(string(r[len(r)-1]))
		var nodes []chash.Node
		for _, n := range []chash.Node{{"before", want}, {"bucket", 1}, {"after", buckets - want - 1}} {
			if n.Weight > 0 {
				nodes = append(nodes, n)
			}
		}
		if got := testkit.New(t, s, nodes).Locate(string(r[0])); got != "bucket" {
			t.Errorf("key %s in %d buckets lands %s bucket %d", r[0], buckets, got, want)
		}
	}
}

func TestGoldenJumpIsThePaper(t *testing.T) {
	file := testkit.Decode[struct {
		Cases   []row
		Differs []row `json:"differs_from_paper"`
	}](t, vectors, "guava-jump.json")
	differs := make(map[[2]json.Number]bool)
	for _, r := range file.Differs {
		differs[[2]json.Number(r)] = true
	}
	rows := file.Differs
	for _, r := range file.Cases {
		if !differs[[2]json.Number(r)] {
			rows = append(rows, r)
		}
	}
	checkRows(t, chash.Jump{Hash: number}, rows)
}

func TestGoldenJumpBackIsHash4j(t *testing.T) {
	checkRows(t, chash.JumpBack{Hash: number},
		testkit.Decode[struct{ Cases []row }](t, vectors, "hash4j-jumpback.json").Cases)
}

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

func TestGoldenSeeded(t *testing.T) {
	var got strings.Builder
	for _, seed := range []uint64{0, 1, math.MaxUint64} {
		for _, key := range vectors.Keys(t)[:50] {
			if want := reference.Seeded(seed)(key); chash.Seeded(seed)(key) != want {
				t.Fatalf("seed %d, key %q: want %#x", seed, key, want)
			}
		}
		fmt.Fprintf(&got, "seed %d: %#x\n", seed, chash.Seeded(seed)("user:42"))
	}
	testkit.Golden(t, "testdata/golden/Seeded.txt", got.String())
}
