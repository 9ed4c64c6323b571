package compat_test

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
	"github.com/chash/chash/internal/testkit"
)

const vectors testkit.Vectors = "../testdata/vectors"

func TestGoldenRecordedPlacements(t *testing.T) {
	cases, keys := vectors.AllCases(t), vectors.Keys(t)
	for _, c := range cases {
		t.Run(c.Client+"/"+c.Name, func(t *testing.T) {
			answers := c.Check(t, client(t, c.Client, c.Settings), keys[:len(c.Owners)])
			if answers == 0 || answers < len(c.Owners)*3/4 {
				t.Errorf("only %d answers", answers)
			}
		})
	}
	if want := 635; len(cases) != want {
		t.Errorf("%d cases, want %d", len(cases), want)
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

// TestGoldenProfiles freezes what no recording shows: whole ranks, the answers
// for keys that the clients refuse, whole rings, and who wins a tie.
func TestGoldenProfiles(t *testing.T) {
	keys := append(vectors.Keys(t), "", " ", "\x00\t'\"\\", "\xff\xed\xa0\x80", strings.Repeat("é", 300))
	notInAName := regexp.MustCompile(`[^\w.-]+`)
	eachProfile(t, func(t *testing.T, p line) {
		t.Parallel()
		s := p.strategy(t)
		got := fmt.Sprintf("# %s\n%s", p, testkit.Summary(testkit.New(t, s, p.nodes(t, 30)), keys))
		got += "# with ties\n" + testkit.Summary(testkit.New(t, s, testkit.TiedNodes(2)), keys)
		if owner := ownerOfHash(s, testkit.TiedNodes(2000)); owner != nil {
			got += "# 2,003 nodes\n" + testkit.Sweep(owner)
		}
		testkit.Golden(t, goldenDir+notInAName.ReplaceAllString(string(p), "_")+".txt", got)
	})
}

// ownerOfHash returns how s places a hash, or nil if it refuses the nodes or
// hashes a key more than once.
func ownerOfHash(s chash.Strategy, nodes []chash.Node) func(hash uint32) int {
	switch l, _ := s.New(nodes); l := l.(type) {
	case *profile.Locator[uint32]:
		return l.Owner
	case *profile.Locator[uint64]:
		return func(hash uint32) int { return l.Owner(uint64(hash)) }
	case *profile.Locator[ring.Wide]:
		return func(hash uint32) int { return l.Owner(ring.Wide{High: uint64(hash) << 32}) }
	}
	return nil
}

// TestGoldenVariants freezes every hash and label format, on one list.
func TestGoldenVariants(t *testing.T) {
	keys := vectors.Keys(t)
	for _, c := range profile.Clients(compat.Profiles()) {
		t.Run(c.Name, func(t *testing.T) {
			var got strings.Builder
			eachVariant(t, c, func(_ profile.Family, settings map[string]string) {
				p := lineOf(c.Name, settings)
				owners := chash.IndexAll(testkit.New(t, p.strategy(t), p.nodes(t, 7)), nil, keys)
				fmt.Fprintf(&got, "%.8x %s\n", sha256.Sum256(fmt.Append(nil, owners)), p)
			})
			testkit.Golden(t, "../testdata/golden/variants/"+c.Name+".txt", got.String())
		})
	}
}
