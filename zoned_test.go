package chash_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/chashtest"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/reference"
	"github.com/chash/chash/internal/testkit"
)

// byHash deals names out to so many zones, unevenly.
func byHash(zones uint64) func(name string) string {
	return func(name string) string { return fmt.Sprint(chash.XXHash(name) % zones) }
}

// smallStrategies are quick to build, and between them take every path to a rank.
var smallStrategies = map[string]chash.Strategy{
	"Table":                      chash.Table{Slots: 1024},
	"Rendezvous":                 chash.Rendezvous{},
	"Rendezvous with ties":       chash.Rendezvous{Hash: lowBits(2)},
	"Jump":                       chash.Jump{},
	"Maglev":                     chash.Maglev{Slots: 101},
	"Ring":                       chash.Ring{Points: 8},
	"MultiProbe":                 chash.MultiProbe{Points: 4},
	"a client that walks a ring": compat.Uhashring{},
	"tagged Table":               chash.HashTags(chash.Table{Slots: 1024}),
	"Table in other zones":       chash.Zoned(chash.Table{Slots: 1024}, byHash(7)),
	"a client that gives up":     compat.PHPMemcache{Mode: compat.ModeModulo, MaxFailoverAttempts: 4},
}

func drawNodes(t *rapid.T, most int) []chash.Node {
	weights := rapid.SliceOfN(rapid.IntRange(0, 9), 1, 8).Draw(t, "weights")
	return testkit.Nodes(rapid.OneOf(rapid.IntRange(1, most), rapid.Just(most)).Draw(t, "nodes"), weights...)
}

func prefix[T any](list []T, n int) []T { return list[:max(0, min(n, len(list)))] }

func TestZonedByDefinition(t *testing.T) {
	for name, inner := range smallStrategies {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			nodes := drawNodes(rt, 50)
			zone := byHash(rapid.SampledFrom([]uint64{3, 1, 2, 5, 40}).Draw(rt, "zones"))
			odds, deadZone := rapid.IntRange(0, 9).Draw(rt, "odds"), rapid.Bool().Draw(rt, "a dead zone")
			checkZoned(t, inner, nodes, zone, func(name string) bool {
				return int(chash.MD5(name)%10) < odds || deadZone && zone(name) == "0"
			})
		}))
	}
}

// These are the lists in which a zone's first live node is far down the rank.
func TestThinZonesByDefinition(t *testing.T) {
	for _, inner := range []chash.Strategy{
		chash.Table{Slots: 1 << 13}, chash.Rendezvous{}, chash.Ring{Points: 4}, chash.MultiProbe{Points: 4},
		chash.Ring{Points: 2, Hash: lowBits(6)}, // nodes share points
		chash.Ring{Points: 2, Hash: lowBits(6), Label: func(name string, i int) string { return fmt.Sprint(i, name) }},
		compat.Uhashring{Mode: compat.ModeKetama}, // a light node has none
	} {
		for _, nodes := range [][]chash.Node{testkit.Nodes(300), testkit.Nodes(150, 1, 2, 3, 4, 5, 300)} {
			for _, c := range thinZones(nodes) {
				checkZoned(t, inner, nodes, c.zone, c.isDown)
			}
		}
	}
}

type thinZone struct {
	name   string
	zone   func(name string) string
	isDown func(name string) bool
}

func thinZones(nodes []chash.Node) []thinZone {
	position := make(map[string]int)
	for i, n := range nodes {
		position[n.Name] = i
	}
	thin := func(name string, zone func(i int) int, isDown func(i int) bool) thinZone {
		return thinZone{name,
			func(name string) string { return fmt.Sprint(zone(position[name])) },
			func(name string) bool { return isDown(position[name]) }}
	}
	inTurn := func(zones int) func(int) int { return func(i int) int { return i % zones } }
	none := func(int) bool { return false }
	return []thinZone{
		thin("healthy", inTurn(3), none),
		thin("one-left", inTurn(3), func(i int) bool { return i%3 == 0 && i > 0 }),
		thin("two-left", inTurn(3), func(i int) bool { return i%3 == 0 && i > 3 }),
		thin("three-left", inTurn(3), func(i int) bool { return i%3 == 0 && i != 0 && i != 27 && i != 33 }),
		thin("one-left-in-each", inTurn(3), func(i int) bool { return i >= 3 }),
		thin("zone-of-one", func(i int) int { return min(i, 1) + i%2 }, none),
		thin("three-left-of-17-zones", inTurn(17), func(i int) bool { return i >= 3 }),
		thin("most-down-of-40-zones", inTurn(40), func(i int) bool { return i%11 > 0 }),
		thin("40-zones-of-one", func(i int) int { return min(i, 40) }, none),
		thin("five-left-of-the-last", inTurn(3), func(i int) bool { return i%3 == 2 && i > 15 || i%7 == 0 }),
		thin("thin-among-sparse", inTurn(3), func(i int) bool { return i%3 == 0 && i > 6 || i%4 > 0 && i > 6 }),
		thin("only-a-thin-zone-left", inTurn(3), func(i int) bool { return i%3 != 1 || i > 12 }),
	}
}

func checkZoned(
	t *testing.T, inner chash.Strategy, nodes []chash.Node, zone func(string) string, isDown func(string) bool,
) {
	zones, down := make([]string, len(nodes)), make([]bool, len(nodes))
	plain, l := testkit.New(t, inner, nodes), testkit.New(t, chash.Zoned(inner, zone), nodes)
	c := newCluster(t, chash.Zoned(inner, zone), nodes)
	for i, n := range nodes {
		zones[i], down[i] = zone(n.Name), isDown(n.Name)
	}
	markDown(t, c, isDown)
	zoneOf, r := func(node int) string { return zones[node] }, newRouter(t, c, 1000)
	for _, key := range append(testkit.Keys(testkit.Size(4, 12)), "a{tag}") {
		rank := reference.Spread(plain.Rank(nil, key, math.MaxInt), zoneOf)
		live := slices.DeleteFunc(slices.Clone(rank), func(node int) bool { return down[node] })
		again := reference.Spread(live, zoneOf)
		owner, ok := c.Lookup(key)
		if l.Index(key) != plain.Index(key) || ok != (len(live) > 0) || ok && owner.Value != live[0] {
			t.Fatalf("key %q: Index %d and Lookup %v, but the rank is %v", key, l.Index(key), owner, rank)
		}
		var tried []string // a Router follows the rank that is not spread again
		for _, want := range prefix(live, 9) {
			lease, _ := r.AcquireExcept(key, tried...)
			lease.Release()
			if lease.Value != want {
				t.Fatalf("key %q: after %v a request goes to %v, but the rank is %v", key, tried, lease.Member, live)
			}
			tried = append(tried, lease.Name)
		}
		for _, n := range []int{-1, 1, 2, 3, 7, 20, 45, math.MaxInt} {
			if got := l.Rank([]int{-1}, key, n)[1:]; !slices.Equal(got, prefix(rank, n)) {
				t.Fatalf("key %q: a rank of %d is %v, want the start of %v", key, n, got, rank)
			}
			if homes := c.Homes(nil, key, n); !slices.EqualFunc(homes, prefix(rank, n), isAt) {
				t.Fatalf("key %q: %d homes are %v, want the start of %v", key, n, homes, rank)
			}
			got, want := c.Replicas(nil, key, n), prefix(again, n)
			if !slices.EqualFunc(got, want, isAt) {
				t.Fatalf("key %q: %d replicas are %v, want %v", key, n, got, want)
			}
		}
	}
}

func isAt(m member, node int) bool { return m.Value == node }

func markDown(tb testing.TB, c *chash.Cluster[int], isDown func(name string) bool) {
	var names []string
	for _, m := range c.Members() {
		if isDown(m.Name) {
			names = append(names, m.Name)
		}
	}
	testkit.Must(tb, c.MarkDown(names...))
}

func TestZonedKeepsTheContract(t *testing.T) {
	for _, s := range []chash.Strategy{
		chash.Zoned(chash.Rendezvous{}, byHash(3)),
		chash.HashTags(chash.Zoned(chash.Ring{}, byHash(3))),
	} {
		promises := chashtest.Promises{Weighted: true, Monotone: true, OrderFree: true, FullRank: true}
		testkit.Must(t, chashtest.TestStrategy(s, promises))
	}
}

func TestZonedAsksOnceForEachNode(t *testing.T) {
	var asked []string
	s := chash.Zoned(chash.Rendezvous{}, func(name string) string {
		asked = append(asked, name)
		return name[:1]
	})
	c := newCluster(t, s, nil)
	testkit.Must(t, errors.Join(c.Add(members(chash.Nodes("a1", "a2", "b1"))...), c.MarkDown("a1")))
	c.Replicas(nil, "k", 3)
	if !slices.Equal(asked, []string{"a1", "a2", "b1"}) {
		t.Errorf("it was asked about %q", asked)
	}
}

func TestReplaceFollowsNewZones(t *testing.T) {
	type embedding struct{ chash.Strategy }
	var zone func(string) string
	nodes, zoned := testkit.Nodes(12), chash.Zoned(chash.Rendezvous{}, func(name string) string { return zone(name) })
	for _, s := range []chash.Strategy{chash.HashTags(zoned), embedding{zoned}, chash.HashTags(embedding{zoned})} {
		zone = byHash(2)
		c := newCluster(t, s, nodes)
		zone = byHash(5)
		testkit.Must(t, c.Replace(members(nodes)...))
		got, want := c.Replicas(nil, "k", 12), newCluster(t, s, nodes).Replicas(nil, "k", 12)
		if !slices.Equal(got, want) {
			t.Errorf("%T: got %v, want %v", s, got, want)
		}
	}
}

func TestZonedRefusals(t *testing.T) {
	for mention, c := range map[string]struct {
		strategy chash.Strategy
		want     error
	}{
		`"a" has no zone`: {chash.Zoned(chash.Ring{}, nil), chash.ErrInvalidOption},
		`"b" is empty`: {chash.Zoned(chash.Ring{}, func(n string) string { return strings.Trim(n, "b") }),
			chash.ErrInvalidName},
		"strategy is nil": {chash.Zoned(nil, byHash(1)), chash.ErrInvalidOption},
	} {
		_, err := c.strategy.New(chash.Nodes("a", "b"))
		if !errors.Is(err, c.want) || !strings.Contains(err.Error(), mention) {
			t.Errorf("got %v, want %v with %s", err, c.want, mention)
		}
	}
}

func TestZonedAllocatesNothing(t *testing.T) {
	nodes, keys, dst, replicas := testkit.Nodes(300), testkit.Keys(20), make([]int, 0, 20), make([]member, 0, 3)
	for _, inner := range []chash.Strategy{
		chash.Table{Slots: 1 << 13}, chash.Rendezvous{}, chash.Ketama{}, chash.MultiProbe{},
	} {
		s := chash.Zoned(inner, byHash(3))
		l, c := testkit.New(t, s, nodes), newCluster(t, s, nodes)
		testkit.Must(t, c.MarkDown(testkit.Names(nodes[:100])...))
		testkit.NoAllocs(t, "ranks", func() {
			for _, key := range keys {
				l.Rank(dst, key, 3)
				c.Lookup(key)
				c.Replicas(replicas, key, 3)
			}
			chash.IndexAll(l, dst, keys)
		})
	}
}

func TestGoldenZoned(t *testing.T) {
	var got strings.Builder
	for _, inner := range []chash.Strategy{chash.Rendezvous{}, chash.Ring{}, chash.Jump{}} {
		l := testkit.New(t, chash.Zoned(inner, byHash(3)), testkit.Nodes(20, 1, 2))
		fmt.Fprintf(&got, "# %T\n%s", inner, testkit.Summary(l, vectors.Keys(t)))
	}
	testkit.Golden(t, "testdata/golden/Zoned.txt", got.String())
}
