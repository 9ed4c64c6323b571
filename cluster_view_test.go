package chash_test

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

func TestAssignOverAClustersLocator(t *testing.T) {
	for name, s := range smallStrategies {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			c, odds := newCluster(t, s, drawNodes(rt, 30)), rapid.Uint64Range(0, 10).Draw(rt, "odds")
			markDown(t, c, func(name string) bool { return chash.MD5(name)%10 < odds })
			l, ok := c.Locator()
			if !ok {
				return
			}
			items := tagged(partitions(60), 25)
			want := plainAssign(l, items, 100)
			for i, owner := range assign(t, l, items, 1) {
				if owner != want[items[i]] {
					rt.Fatalf("Assign gives %s to node %d, want %d", items[i], owner, want[items[i]])
				}
			}
		}))
	}
}

func TestViewsOfTheZeroCluster(t *testing.T) {
	var zero chash.Cluster[int]
	_, ok := zero.Clone().Locator()
	if ok || zero.IsUp("") || zero.Homes(nil, "k", 3) != nil || !errors.Is(zero.Set(nil), chash.ErrInvalidOption) {
		t.Error("it is not empty")
	}
}

// Each list has one member up, and a reader must always find it.
func TestSetLeavesNoKeyWithoutAnOwner(t *testing.T) {
	c, list := newCluster(t, chash.Rendezvous{}, chash.Nodes("a")), members(chash.Nodes("a", "b", "c"))
	var done atomic.Bool
	var wg sync.WaitGroup
	defer wg.Wait()
	defer done.Store(true)
	wg.Go(func() {
		for !done.Load() && !t.Failed() {
			if live := c.Replicas(nil, "k", 3); len(live) != 1 {
				t.Errorf("%v are up", live)
			}
			runtime.Gosched()
		}
	})
	for range 2000 {
		testkit.Must(t, errors.Join(c.Set(list[:2], "b"), c.Set(list[:2], "a"), c.Set(list[1:], "b")))
		runtime.Gosched()
	}
}

func TestFingerprintsOfOnePlacementAgree(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		nodes, s := drawNodes(rt, 20), chash.HashTags(chash.Zoned(chash.MultiProbe{}, byHash(3)))
		same := rapid.Permutation(nodes).Draw(rt, "order")
		for i := range same {
			same[i].Weight = max(same[i].Weight, 1)
		}
		renamed := func(name string) string { return "zone " + byHash(3)(name) }
		view, _ := newCluster(t, chash.Zoned(chash.HashTags(chash.MultiProbe{Points: 128}), renamed), same).Locator()
		if chash.Fingerprint(testkit.New(t, s, nodes)) != chash.Fingerprint(view) {
			rt.Fatal("they differ")
		}
	})
}

func TestGoldenFingerprintsOfOtherPlacementsDiffer(t *testing.T) {
	edited := func(edit func(nodes []chash.Node)) []chash.Node {
		nodes := testkit.Nodes(30)
		nodes[0].Weight = 1 << 30 // so that no key shows a change to the others
		edit(nodes)
		return nodes
	}
	but := func(odd string) func(string) string {
		return func(name string) string { return fmt.Sprint(name == odd) }
	}
	nodes, heavy, swapped := testkit.Nodes(30), edited(func([]chash.Node) {}), testkit.Nodes(30)
	swapped[7], swapped[8] = swapped[8], swapped[7]
	var got strings.Builder
	seen := map[uint64]string{chash.Fingerprint(nil): "nil"}
	for _, c := range []struct {
		name     string
		strategy chash.Strategy
		nodes    []chash.Node
	}{
		{"MultiProbe", chash.MultiProbe{}, nodes},
		{"a point more", chash.MultiProbe{Points: 129}, nodes},
		{"a seed", chash.MultiProbe{Hash: chash.Seeded(1)}, nodes},
		{"hash tags", chash.HashTags(chash.MultiProbe{}), nodes},
		{"zones", chash.Zoned(chash.MultiProbe{}, byHash(3)), nodes},
		{"Jump", chash.Jump{}, nodes},
		{"another order", chash.Jump{}, swapped},
		{"twemproxy", compat.Twemproxy{}, nodes},
		{"tags in brackets", compat.Twemproxy{HashTag: "[]"}, nodes},
		{"a heavy node", compat.Twemproxy{}, heavy},
		{"a light one's name", compat.Twemproxy{}, edited(func(nodes []chash.Node) { nodes[9].Name = "10.9.9.9:1" })},
		{"a light one's weight", compat.Twemproxy{}, edited(func(nodes []chash.Node) { nodes[9].Weight = 2 })},
		{"a light one's zone", chash.Zoned(compat.Twemproxy{}, but(nodes[9].Name)), heavy},
	} {
		sum := chash.Fingerprint(testkit.New(t, c.strategy, c.nodes))
		if twin, ok := seen[sum]; ok {
			t.Errorf("%s has the fingerprint of %s", c.name, twin)
		}
		seen[sum] = c.name
		fmt.Fprintf(&got, "%016x %s\n", sum, c.name)
	}
	testkit.Golden(t, "testdata/golden/Fingerprint.txt", got.String())
}

// A rankCounter counts the keys that it is asked to rank.
type rankCounter struct {
	chash.Locator
	keys int
}

func (c *rankCounter) Rank(dst []int, key string, n int) []int {
	c.keys++
	return c.Locator.Rank(dst, key, n)
}

// The manual defines it: 16 keys for each node, from 2,048 to 32,768.
func TestFingerprintRanksSoManyKeys(t *testing.T) {
	for nodes, want := range map[int]int{1: 2048, 129: 2064, 2047: 32752, 2049: 32768} {
		l := &rankCounter{Locator: testkit.New(t, chash.MultiProbe{Points: 4}, testkit.Nodes(nodes))}
		chash.Fingerprint(l)
		if l.keys != want {
			t.Errorf("%d nodes: it ranks %d keys, want %d", nodes, l.keys, want)
		}
	}
}
