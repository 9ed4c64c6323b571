package chash_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// These tests hold the limits that the manual admits to.

// The figures are those of drawing three nodes by weight, without putting any back.
func TestReplicasFavourLightNodes(t *testing.T) {
	for want, nodes := range map[float64][]chash.Node{1.12: testkit.Nodes(6, 1, 2), 1.18: testkit.Nodes(8, 1, 4)} {
		l, items := testkit.New(t, chash.Rendezvous{}, nodes), sizedItems(18_000)
		fair := 3 * float64(len(items)) / float64(1+nodes[1].Weight) // of the light nodes together
		var ranked, assigned float64
		for i, row := range assignCopies(t, l, items, 3, 1) {
			for place, node := range l.Rank(nil, items[i].Name, 3) {
				ranked += float64(1 - node%2)
				assigned += float64(1 - row[place]%2)
			}
		}
		if math.Abs(ranked/fair-want) > 0.02 || assigned != fair {
			t.Errorf("%v: ranks give %.3f, want %v; AssignCopies gives %v", nodes, ranked/fair, want, assigned/fair)
		}
	}
}

// shareOfFirst returns the share of random hashes that MultiProbe gives to the first few nodes.
func shareOfFirst(t *testing.T, few int, nodes []chash.Node, hashes int) float64 {
	l, random := testkit.New(t, chash.MultiProbe{}, nodes).(chash.HashLocator), rand.New(rand.NewPCG(1, 2))
	count := 0
	for range hashes {
		if l.IndexHash(random.Uint64()) < few {
			count++
		}
	}
	return float64(count) / float64(hashes)
}

func TestMultiProbeTiesFavourSmallNames(t *testing.T) {
	testkit.OnlyLong(t)
	nodes := testkit.Nodes(1 << 18)
	slices.SortFunc(nodes, func(a, b chash.Node) int { return strings.Compare(a.Name, b.Name) })
	if load := 16 * shareOfFirst(t, len(nodes)/16, nodes, 2_000_000); math.Abs(load-1.03) > 0.01 {
		t.Errorf("the smallest names have %.3f of their share", load)
	}
}

func TestMultiProbeStarvesNodesBesideAWeightOfMillions(t *testing.T) {
	testkit.OnlyLong(t)
	const light = 5000
	for weight, want := range map[int]float64{1e6: 1, 10e6: 5.0 / 6, 50e6: 1.0 / 20} {
		nodes := testkit.Nodes(light + 1)
		nodes[light].Weight = weight
		load := shareOfFirst(t, light, nodes, 3_000_000) * float64(light+weight) / light
		if math.Abs(load-want) > 0.1 {
			t.Errorf("beside %d, light nodes have %.2f of their share, want %.2f", weight, load, want)
		}
	}
}

func TestMultiProbeNeedsHighIdsMixed(t *testing.T) {
	const nodes, ids = 100, 1 << 16
	l := testkit.New(t, chash.MultiProbe{}, testkit.Nodes(nodes)).(chash.HashLocator)
	busiest := func(shift int) float64 {
		counts := make([]float64, nodes)
		for id := range uint64(ids) {
			counts[l.IndexHash(id<<shift)]++
		}
		return slices.Max(counts) * nodes / ids
	}
	if low, high := busiest(0), busiest(48); low > 1.15 || high < 1.15 {
		t.Errorf("the busiest node has %.2f of its share of low ids, and %.2f of high ones", low, high)
	}
}

func TestFingerprintMissesSomeCutsOfAKey(t *testing.T) {
	nodes := testkit.Nodes(10)
	plain := chash.Fingerprint(testkit.New(t, chash.MultiProbe{}, nodes))
	for at, missed := range map[string]bool{"_": true, ".": true, "@": true, ":": false, "-": false} {
		cut := func(key string) uint64 { return chash.XXHash(strings.Split(key, at)[0]) }
		if got := chash.Fingerprint(testkit.New(t, chash.MultiProbe{Hash: cut}, nodes)) == plain; got != missed {
			t.Errorf("a cut at %q is missed: %v, want %v", at, got, missed)
		}
	}
}
