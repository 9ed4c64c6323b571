// Package spec_test holds chash and its reference to vectors.json.
package spec_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// README.md says what the fields of these types mean.
type (
	vectors struct {
		About       string       `json:"about"`
		Hashes      []hashRow    `json:"hashes"`
		Logarithms  []logarithm  `json:"logarithms"`
		Cases       []placement  `json:"cases"`
		Assignments []assignment `json:"assignments"`
	}
	hashRow struct {
		Hex    string            `json:"hex"`
		Hashes map[string]string `json:"hashes"`
	}
	logarithm struct {
		Score string `json:"score"`
		Cost  string `json:"cost"`
	}
	setup struct {
		About    string            `json:"about"`
		Strategy string            `json:"strategy"`
		Settings map[string]string `json:"settings"`
		Nodes    []node            `json:"nodes"`
	}
	node struct {
		Name   string `json:"name"`
		Weight int64  `json:"weight"`
		Zone   string `json:"zone,omitempty"`
	}
	placement struct {
		setup
		Fingerprint string     `json:"fingerprint"`
		Points      [][]uint32 `json:"points,omitempty"`
		Table       []int      `json:"table,omitempty"`
		Keys        []key      `json:"keys"`
	}
	key struct {
		Hex       string   `json:"hex"`
		Rank      []int    `json:"rank"`
		Hash      string   `json:"hash"`
		Unspread  []int    `json:"unspread,omitempty"`
		Probes    []uint32 `json:"probes,omitempty"`
		Distances []uint32 `json:"distances,omitempty"`
		Point     *uint32  `json:"point,omitempty"`
		Scores    []string `json:"scores,omitempty"`
		Costs     []string `json:"costs,omitempty"`
		Slot      *int     `json:"slot,omitempty"`
		Bucket    *uint32  `json:"bucket,omitempty"`
	}
	assignment struct {
		setup
		Copies int    `json:"copies,omitempty"`
		Factor string `json:"factor"`
		Items  []item `json:"items"`
	}
	item struct {
		Name    string   `json:"name"`
		Size    int      `json:"size,omitempty"`
		Holders []string `json:"holders,omitempty"`
		Row     []int    `json:"row"`
	}
)

func readText(t *testing.T) []byte {
	text, err := os.ReadFile("vectors.json")
	testkit.Must(t, err)
	return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
}

func read(t *testing.T) (v vectors) {
	decoder := json.NewDecoder(bytes.NewReader(readText(t)))
	decoder.DisallowUnknownFields()
	testkit.Must(t, decoder.Decode(&v))
	v.Cases = slices.DeleteFunc(v.Cases, func(c placement) bool { // as an int may have 32 bits
		return slices.ContainsFunc(c.Nodes, func(n node) bool { return n.Weight > math.MaxInt })
	})
	return v
}

func unhex(t *testing.T, digits string) string {
	text, err := hex.DecodeString(digits)
	testkit.Must(t, err)
	return string(text)
}

// Ports in other languages rest on the file, so no case is ever edited. Only new cases may change this sum.
func TestVectorsAreFrozen(t *testing.T) {
	const want = "22f98efc89acf62d93c6fe7aeee400e01e2f30991d5e054614b98771415861fd"
	if got := fmt.Sprintf("%x", sha256.Sum256(readText(t))); got != want {
		t.Errorf("vectors.json has changed: its SHA-256 is %s", got)
	}
}

func TestVectorsHaveEveryStrategy(t *testing.T) {
	cases := read(t).Cases
	for _, name := range fleet.Strategies() {
		if !slices.ContainsFunc(cases, func(c placement) bool { return c.Strategy == name }) {
			t.Errorf("%s has no case", name)
		}
	}
}

func (s setup) title() string { return s.Strategy + "/" + s.About }

// locator builds what the command would.
func (s setup) locator(t *testing.T) chash.Locator {
	strategy, _, err := fleet.NewStrategy(s.Strategy, s.Settings)
	testkit.Must(t, err)
	nodes, zones := make([]chash.Node, len(s.Nodes)), make(map[string]string)
	for i, n := range s.Nodes {
		nodes[i], zones[n.Name] = chash.Node{Name: n.Name, Weight: int(n.Weight)}, n.Zone
	}
	if s.Nodes[0].Zone != "" {
		strategy = chash.Zoned(strategy, func(name string) string { return zones[name] })
	}
	return testkit.New(t, strategy, nodes)
}

func TestGoldenRanks(t *testing.T) {
	for _, c := range read(t).Cases {
		t.Run(c.title(), func(t *testing.T) {
			l := c.locator(t)
			for _, k := range c.Keys {
				text := unhex(t, k.Hex)
				if got := l.Index(text); got != k.Rank[0] {
					t.Errorf("key %q: the owner is %d, want %d", text, got, k.Rank[0])
				}
				for n := range len(k.Rank) + 1 {
					if got := l.Rank(nil, text, n); !slices.Equal(got, k.Rank[:n]) {
						t.Errorf("key %q: the rank is %v, want %v", text, got, k.Rank[:n])
					}
				}
			}
			if got := hex64(chash.Fingerprint(l)); got != c.Fingerprint {
				t.Errorf("the fingerprint is %s, want %s", got, c.Fingerprint)
			}
		})
	}
}

func TestGoldenHashes(t *testing.T) {
	hashes := map[string]chash.Hash{
		"xxhash": chash.XXHash, "murmur3": chash.Murmur3, "md5": chash.MD5, "crc32": chash.CRC32,
		"fnv1": chash.FNV1, "fnv1a": chash.FNV1a, "mixedfnv": chash.MixedFNV,
	}
	for _, row := range read(t).Hashes {
		for name, want := range row.Hashes {
			if got := hex64(hashes[name](unhex(t, row.Hex))); got != want {
				t.Errorf("%s of %s is %s, want %s", name, row.Hex, got, want)
			}
		}
	}
}

func TestGoldenAssignments(t *testing.T) {
	for _, a := range read(t).Assignments {
		t.Run(a.title(), func(t *testing.T) {
			for i, row := range a.rows(t) {
				if want := a.Items[i].Row; !slices.Equal(row, want) {
					t.Errorf("%s is on %v, want %v", a.Items[i].Name, row, want)
				}
			}
		})
	}
}

// rows calls AssignCopies, or Assign if no number of copies is given.
func (a assignment) rows(t *testing.T) (rows [][]int) {
	factor, err := strconv.ParseFloat(a.Factor, 64)
	testkit.Must(t, err)
	names, items := make([]string, len(a.Items)), make([]chash.Item, len(a.Items))
	for i, it := range a.Items {
		names[i], items[i] = it.Name, chash.Item{Name: it.Name, Size: it.Size, Holders: it.Holders}
	}
	if a.Copies > 0 {
		rows, err = chash.AssignCopies(a.locator(t), items, a.Copies, factor)
		testkit.Must(t, err)
		return rows
	}
	owners, err := chash.Assign(a.locator(t), names, factor)
	testkit.Must(t, err)
	return slices.Collect(slices.Chunk(owners, 1))
}

func hex64(x uint64) string { return fmt.Sprintf("0x%016x", x) }
