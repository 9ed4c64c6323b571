package chash_test

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cespare/xxhash/v2"
	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/reference"
	"github.com/chash/chash/internal/testkit"
)

func partitions(n int) []string {
	items := make([]string, n)
	for i := range items {
		items[i] = "partition-" + strconv.Itoa(i)
	}
	return items
}

// tagged returns the items with so many hash tags between them.
func tagged(items []string, tags int) (with []string) {
	for i, item := range items {
		with = append(with, fmt.Sprintf("{%d}%s", i%tags, item))
	}
	return with
}

func assign(tb testing.TB, l chash.Locator, items []string, factor float64) []int {
	tb.Helper()
	owners, err := chash.Assign(l, items, factor)
	testkit.Must(tb, err)
	return owners
}

// plainBounds works in whole numbers, for a factor in percent.
func plainBounds(nodes []chash.Node, items, percent int) (least, most []int) {
	total := 0
	for _, n := range nodes {
		total += max(n.Weight, 1)
	}
	for _, n := range nodes {
		fair := max(n.Weight, 1) * items
		least = append(least, fair*100/(total*percent))
		most = append(most, (fair*percent+total*100-1)/(total*100))
	}
	return least, most
}

// plainAssign is the definition in spec/README.md.
func plainAssign(l chash.Locator, items []string, percent int) map[string]int {
	least, most := plainBounds(l.Nodes(), len(items), percent)
	owners, counts := make(map[string]int), make([]int, len(least))
	hasRoom := func(node int) bool {
		owed := 0
		for i := range least {
			owed += max(0, least[i]-counts[i])
		}
		return counts[node] < least[node] || counts[node] < most[node] && owed < len(items)-len(owners)
	}
	order := slices.SortedFunc(slices.Values(items), func(a, b string) int {
		return cmp.Or(cmp.Compare(xxhash.Sum64String(a)>>32, xxhash.Sum64String(b)>>32), cmp.Compare(a, b))
	})
	for _, choices := range []func(item string) []int{
		func(item string) []int { return l.Rank(nil, item, 1) },
		func(item string) []int { return l.Rank(nil, item, math.MaxInt) },
		func(item string) []int {
			return reference.Rendezvous(plainNodes(l.Nodes()), reference.XXHash)(reference.XXHash(item))
		},
	} {
		for _, item := range order {
			if _, placed := owners[item]; placed {
				continue
			}
			rank := choices(item)
			if i := slices.IndexFunc(rank, hasRoom); i >= 0 {
				owners[item] = rank[i]
				counts[rank[i]]++
			}
		}
	}
	return owners
}

func TestAssignByDefinition(t *testing.T) {
	for name, s := range smallStrategies {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			l := testkit.New(t, s, drawNodes(rt, 40))
			items := rapid.Permutation(partitions(rapid.IntRange(0, 300).Draw(rt, "items"))).Draw(rt, "order")
			if tags := rapid.IntRange(0, 4).Draw(rt, "tags"); tags > 0 {
				items = tagged(items, tags)
			}
			percent := rapid.SampledFrom([]int{100, 110, 125, 300}).Draw(rt, "factor")
			want, counts := plainAssign(l, items, percent), make([]int, len(l.Nodes()))
			for i, owner := range assign(t, l, items, float64(percent)/100) {
				if owner != want[items[i]] {
					rt.Fatalf("%s goes to node %d, want %d", items[i], owner, want[items[i]])
				}
				counts[owner]++
			}
			least, most := plainBounds(l.Nodes(), len(items), percent)
			for node, count := range counts {
				if count < least[node] || count > most[node] {
					rt.Fatalf("node %d has %d items, want %d to %d", node, count, least[node], most[node])
				}
			}
		}))
	}
}

// The first of two items gets the owner of both.
func TestAssignOrdersItemsWhoseHashesAreClose(t *testing.T) {
	l := testkit.New(t, chash.Modulo{Hash: lowBits(0)}, chash.Nodes("a", "b"))
	seen, ties := make(map[uint64]string), 0
	for _, item := range partitions(400_000) {
		hash := chash.XXHash(item)
		twin, ok := seen[hash>>34]
		seen[hash>>34] = item
		if !ok {
			continue
		}
		if chash.XXHash(twin)>>32 == hash>>32 {
			ties++
		}
		for _, items := range [][]string{{item, twin}, {twin, item}} {
			if got, want := assign(t, l, items, 1)[0], plainAssign(l, items, 100)[items[0]]; got != want {
				t.Errorf("the first of %q goes to node %d, want %d", items, got, want)
			}
		}
	}
	if ties == 0 {
		t.Error("no two items have one hash")
	}
}

// assignMovement returns the items that move from 30 nodes to 31, over the least.
func assignMovement(tb testing.TB, factor float64) float64 {
	const lists = 40
	items, moved := partitions(1024), 0.0
	for nodes := range slices.Chunk(testkit.Nodes(31*lists), 31) {
		before := assign(tb, testkit.New(tb, chash.Rendezvous{}, nodes[:30]), items, factor)
		for i, owner := range assign(tb, testkit.New(tb, chash.Rendezvous{}, nodes), items, factor) {
			if owner != before[i] {
				moved++
			}
		}
	}
	return moved / lists / (1024.0 / 31)
}

func TestAssignMovesLittle(t *testing.T) {
	for factor, limit := range map[float64]float64{1: 1.9, 1.25: 1.2} {
		got := assignMovement(t, factor)
		t.Logf("factor %v moves %.2f times the least", factor, got)
		if got > limit {
			t.Errorf("factor %v moves %.2f times the least, want at most %v", factor, got, limit)
		}
	}
}

// A metered strategy counts the nodes that it is asked to rank.
type metered struct {
	chash.Locator
	ranked *int
}

func (m metered) New(nodes []chash.Node) (_ chash.Locator, err error) {
	m.Locator, err = chash.MultiProbe{Points: 8}.New(nodes)
	return m, err
}

func (m metered) Rank(dst []int, key string, n int) []int {
	*m.ranked += n
	return m.Locator.Rank(dst, key, n)
}

func TestAssignDoesLinearWork(t *testing.T) {
	for _, tags := range []int{3, math.MaxInt} {
		for _, nodes := range []int{100, 1000} {
			var ranked, hashed int
			ring := chash.Ring{Points: 8, Hash: func(key string) uint64 {
				if !strings.Contains(key, ":11211") { // a label is no key
					hashed++
				}
				return chash.XXHash(key)
			}}
			items := tagged(partitions(4*nodes), tags)
			for _, inner := range []chash.Strategy{metered{ranked: &ranked}, ring} {
				l := testkit.New(t, chash.HashTags(chash.Zoned(inner, byHash(3))), testkit.Nodes(nodes))
				hashed = 0
				assign(t, l, items, 1)
			}
			if ranked > 15*len(items) || 10*hashed > 13*len(items) {
				t.Errorf("%d tags, %d items: %d nodes ranked, %d keys hashed", tags, len(items), ranked, hashed)
			}
		}
	}
}

func TestAssignAtTheExtremes(t *testing.T) {
	l := testkit.New(t, chash.Rendezvous{}, []chash.Node{{"light", 1}, {"heavy", math.MaxInt - 1}})
	if owners := assign(t, l, partitions(50), 1); !slices.Equal(owners, slices.Repeat([]int{1}, 50)) {
		t.Errorf("with a huge weight: %v", owners)
	}
	l = testkit.New(t, chash.Ring{Points: 1}, testkit.Nodes(5))
	if owners := assign(t, l, partitions(50), 1e300); !slices.Equal(owners, chash.IndexAll(l, nil, partitions(50))) {
		t.Errorf("with a huge factor: %v", owners)
	}
}

func TestAssignRefusals(t *testing.T) {
	l := testkit.New(t, chash.Ring{}, testkit.Nodes(2))
	for _, c := range []struct {
		locator chash.Locator
		items   []string
		factor  float64
		mention string
	}{
		{l, []string{"a", "b", "a"}, 1, `"a" is both item 0 and item 2`},
		{l, nil, 0.99, "at least 1"},
		{l, nil, math.NaN(), "at least 1"},
		{l, nil, math.Inf(1), "finite"},
		{nil, nil, 1, "nil"},
	} {
		_, err := chash.Assign(c.locator, c.items, c.factor)
		if !errors.Is(err, chash.ErrInvalidOption) || !strings.Contains(err.Error(), c.mention) {
			t.Errorf("got %v, want an error with %s", err, c.mention)
		}
	}
}

func TestGoldenAssign(t *testing.T) {
	var got strings.Builder
	for _, s := range []chash.Strategy{chash.Rendezvous{}, chash.Ring{}, chash.Jump{}, compat.Libketama{}} {
		for _, factor := range []float64{1, 1.1, 1.25} {
			owners := assign(t, testkit.New(t, s, testkit.Nodes(30, 1, 2, 7)), partitions(1000), factor)
			fmt.Fprintf(&got, "%T %v %v %x\n", s, factor, owners[:5], sha256.Sum256(fmt.Append(nil, owners)))
		}
	}
	testkit.Golden(t, "testdata/golden/Assign.txt", got.String())
}
