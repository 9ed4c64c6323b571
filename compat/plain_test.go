package compat_test

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"regexp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
	"github.com/chash/chash/internal/testkit"
)

// These hold the tuned parts against the clients' rules as they are stated.

func baseOf(t *rapid.T, nodes []chash.Node) profile.Base {
	b, err := nodeset.New(nodes, math.MaxInt)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestByCreditFollowsTheRule(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.IntRange(1, 9), 1, 30).Draw(t, "weights")
		b := baseOf(t, testkit.Nodes(len(weights), weights...))
		credits, total := make([]int, len(weights)), b.TotalWeight()
		whole := func(node int) float64 { return math.Floor(float64(credits[node]) / float64(total)) }
		for slot, got := range profile.ByCredit(b) {
			for node, weight := range weights {
				credits[node] += weight
			}
			want := slices.MaxFunc(b.InOrder(), func(i, j int) int { return cmp.Compare(whole(i), whole(j)) })
			credits[want] -= total
			if int(got) != want {
				t.Fatalf("slot %d goes to %d, want %d", slot, got, want)
			}
		}
	})
}

// checkRule compares a placement with a rule for the owner among some points, on
// small rings that are full of shared points. A rank takes out one owner after another.
func checkRule(
	t *testing.T, place func(profile.Base, ring.Points) profile.Placement[uint32], rule func(ring.Points, uint32) int32,
) {
	rapid.Check(t, func(t *rapid.T) {
		const nodes = 5
		hashes := rapid.SliceOfN(rapid.Uint32Range(0, 15), 2*nodes, 2*nodes).Draw(t, "points")
		for i := range hashes {
			hashes[i] = hashes[i]<<28 ^ uint32(i%2)<<27
		}
		points := ring.OnePointEach([]int{0, 0, 1, 1, 2, 2, 3, 3, 4, 4}, hashes)
		p := place(baseOf(t, testkit.Nodes(nodes)), points)
		for i := range uint32(3 * 64) {
			hash := i/3<<26 + i%3 - 1
			var want []int
			for left := slices.Clone(points); len(left) > 0; {
				owner := rule(left, hash)
				want = append(want, int(owner))
				left = slices.DeleteFunc(left, func(p ring.Point) bool { return p.Node == owner })
			}
			if got := p.Order(nil, hash, nodes); !slices.Equal(got, want) || p.Owner(hash) != want[0] {
				t.Fatalf("hash %#x has the owner %d and the rank %v, want %v", hash, p.Owner(hash), got, want)
			}
		}
	})
}

func TestNearestFollowsTheRule(t *testing.T) {
	checkRule(t, profile.Nearest, func(points ring.Points, hash uint32) int32 {
		above := slices.MinFunc(points, func(p, q ring.Point) int { return cmp.Compare(p.Hash-hash, q.Hash-hash) })
		below := points[0]
		for _, p := range points {
			if hash-1-p.Hash <= hash-1-below.Hash {
				below = p
			}
		}
		if below.Hash != hash && hash-below.Hash <= above.Hash-hash {
			return below.Node
		}
		return above.Node
	})
}

func TestEnyimFollowsTheRule(t *testing.T) {
	checkRule(t, compat.EnyimPlacement, func(points ring.Points, hash uint32) int32 {
		if hash < points[0].Hash {
			hash = points[len(points)-1].Hash
		}
		return points[max(0, slices.IndexFunc(points, func(p ring.Point) bool { return p.Hash >= hash }))].Node
	})
}

func TestKeyPartsFollowTheirPatterns(t *testing.T) {
	for _, c := range []struct {
		part             func(key string) string
		pattern, letters string
	}{
		{compat.JedisTag, `\{([^\n\r\x{85}\x{2028}\x{2029}]+?)\}`, "{}é\r\u2029"},
		{compat.RubyTag, `(?m)^\{(.+?)\}`, "{}é\n"},
		{compat.PHPRedisTag, `^[^{\x00]*\{([^}\x00]*)\}`, "{}a\x00"},
		{compat.RoutingKey, `^(?:/[^/]*/[^/]*/)?(.*?)(?:\|#\||$)`, "/|#a"},
	} {
		pattern, keys := regexp.MustCompile(c.pattern), []string{""}
		for i := 0; i < len(keys); i++ { // every key of those letters, the short ones first
			key, want := keys[i], keys[i]
			if match := pattern.FindStringSubmatch(key); match != nil {
				want = match[1]
			}
			if got := c.part(key); got != want {
				t.Fatalf("%s of %q is %q, want %q", pattern, key, got, want)
			}
			for _, letter := range c.letters {
				if len(keys) < testkit.Size(6000, 400_000) {
					keys = append(keys, key+string(letter))
				}
			}
		}
	}
}

// The recordings go up to 100 nodes, where a try seldom reads far into the stream.
func TestFurcFollowsTheRule(t *testing.T) {
	const seed = 4193360111
	rule := func(key string, nodes int) int {
		words := []uint64{hashes.SeededMurmur64A(seed, key)}
		bit := func(i int) int {
			for len(words) <= i/64 {
				last := binary.LittleEndian.AppendUint64(nil, words[len(words)-1])
				words = append(words, hashes.SeededMurmur64A(seed, string(last)))
			}
			return int(words[i/64] >> (i % 64) & 1)
		}
		d := bits.Len(uint(nodes - 1))
		for try, a := 0, d; try < 32; try, a = try+1, a+23*d {
			for ; d > 0 && bit(a) == 0; a = d {
				d--
			}
			if d == 0 {
				break
			}
			node := 1 << (d - 1)
			for i := 1; i < d; i++ {
				node += bit(a+23*i) << (d - 1 - i)
			}
			if node < nodes {
				return node
			}
		}
		return 0
	}
	for _, nodes := range []int{1, 2, 129, 1000, 1<<17 + 1, 1 << 18} {
		for _, key := range testkit.Keys(300) {
			if got, want := profile.Furc(profile.FurcHash(key), nodes), rule(key, nodes); got != want {
				t.Fatalf("key %q goes to node %d of %d, want %d", key, got, nodes, want)
			}
		}
	}
}
