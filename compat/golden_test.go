package compat_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chash/chash/internal/testkit"
)

const vectors testkit.Vectors = "../testdata/vectors"

func TestGoldenRecordedPlacements(t *testing.T) {
	cases, keys := 0, vectors.Keys(t)
	for _, name := range []string{
		"beit", "dalli", "fnv-ring-csharp", "libketama", "libmemcached", "nginx",
		"php-memcache", "php-mhash", "pymemcache", "spymemcached", "twemproxy", "xmemcached",
	} {
		for _, c := range vectors.Cases(t, name) {
			cases++
			t.Run(name+"/"+c.Name, func(t *testing.T) {
				if answers := c.Check(t, client(t, name, c.Settings), keys); answers < 800 {
					t.Errorf("only %d answers", answers)
				}
			})
		}
	}
	if cases != 215 {
		t.Errorf("%d cases, want 215", cases)
	}
}

func TestGoldenRecordedEdges(t *testing.T) {
	for _, c := range testkit.Decode[struct{ Cases []testkit.Case }](t, vectors, "edges.json").Cases {
		t.Run(c.Client+"/"+c.Name, func(t *testing.T) {
			if c.Check(t, client(t, c.Client, c.Settings), nil) == 0 {
				t.Error("no answers")
			}
		})
	}
}

// TestGoldenProfiles freezes what no recording shows: whole ranks, and the
// answers for keys that the clients refuse.
func TestGoldenProfiles(t *testing.T) {
	keys := append(vectors.Keys(t), "", " ", "\x00\t'\"\\", "\xff\xed\xa0\x80", strings.Repeat("é", 300))
	var got strings.Builder
	for _, p := range profiles {
		fmt.Fprintf(&got, "# %s\n%s", p.line, testkit.Summary(testkit.New(t, p.strategy(t), p.nodes(30)), keys))
	}
	testkit.Golden(t, "../testdata/golden/compat.txt", got.String())
}
