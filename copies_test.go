package chash_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"log"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

// By hashing alone, some of the 20 pods would have no partition.
func ExampleAssign_even() {
	var pods []chash.Node
	for i := range 20 {
		pods = append(pods, chash.Node{Name: fmt.Sprint("pod-", i)})
	}
	var partitions []string
	for i := range 32 {
		partitions = append(partitions, fmt.Sprint("p", i))
	}

	loc, err := chash.Rendezvous{}.New(pods)
	if err != nil {
		log.Fatal(err)
	}
	owners, err := chash.Assign(loc, partitions, 1.25) // partitions[i] is on pods[owners[i]]
	if err != nil {
		log.Fatal(err)
	}

	hashed, assigned := make([]int, len(pods)), make([]int, len(pods))
	for i, partition := range partitions {
		hashed[loc.Index(partition)]++
		assigned[owners[i]]++
	}
	fmt.Println("hashed: from", slices.Min(hashed), "to", slices.Max(hashed))
	fmt.Println("assigned: from", slices.Min(assigned), "to", slices.Max(assigned))
	// Output:
	// hashed: from 0 to 4
	// assigned: from 1 to 2
}

// Six partitions have two copies each, in different zones. Then a node joins.
func ExampleAssignCopies() {
	zone := func(name string) string {
		zone, _, _ := strings.Cut(name, "-") // "east-2" is in "east"
		return zone
	}
	items := []chash.Item{{Name: "p0"}, {Name: "p1"}, {Name: "p2"}, {Name: "p3"}, {Name: "p4"}, {Name: "p5"}}

	place := func(names ...string) error {
		loc, err := chash.Zoned(chash.Rendezvous{}, zone).New(chash.Nodes(names...))
		if err != nil {
			return err
		}
		placed, err := chash.AssignCopies(loc, items, 2, 1)
		if err != nil {
			return err
		}
		for i, nodes := range placed {
			var holders []string
			for _, node := range nodes {
				holders = append(holders, names[node])
			}
			if !slices.Equal(holders, items[i].Holders) {
				fmt.Println(items[i].Name, items[i].Holders, "->", holders)
			}
			items[i].Holders = holders // for the next call
		}
		return nil
	}

	if err := place("east-1", "east-2", "west-1", "west-2"); err != nil {
		log.Fatal(err)
	}
	fmt.Println("west-3 joins")
	if err := place("east-1", "east-2", "west-1", "west-2", "west-3"); err != nil {
		log.Fatal(err)
	}
	// Output:
	// p0 [] -> [west-1 east-2]
	// p1 [] -> [east-1 west-2]
	// p2 [] -> [west-2 east-1]
	// p3 [] -> [west-1 east-1]
	// p4 [] -> [east-2 west-2]
	// p5 [] -> [east-2 west-1]
	// west-3 joins
	// p2 [west-2 east-1] -> [east-1 west-3]
	// p3 [west-1 east-1] -> [west-3 east-1]
	// p4 [east-2 west-2] -> [west-2 east-2]
}

// Node a holds 180 of 200, and ends with 100.
func ExampleItem() {
	nodes := chash.Nodes("a", "b")
	loc, err := chash.Rendezvous{}.New(nodes)
	if err != nil {
		log.Fatal(err)
	}
	tenants := []chash.Item{
		{Name: "bank", Size: 90, Holders: []string{"a"}},
		{Name: "mall", Size: 90, Holders: []string{"a"}},
		{Name: "cafe", Size: 10, Holders: []string{"b"}},
		{Name: "deli", Size: 10}, // a new one
	}
	placed, err := chash.AssignCopies(loc, tenants, 1, 1)
	if err != nil {
		log.Fatal(err)
	}
	for i, tenant := range tenants {
		fmt.Println(tenant.Name, "is on", nodes[placed[i][0]].Name)
	}
	// Output:
	// bank is on a
	// mall is on b
	// cafe is on a
	// deli is on b
}

// The tests of internal/core/copies hold AssignCopies against its definition, its
// bounds and an exact search.

// sizedItems returns n items, which take turns at the sizes if any are given.
func sizedItems(n int, sizes ...int) []chash.Item {
	items := make([]chash.Item, n)
	for i, name := range partitions(n) {
		items[i].Name = name
		if len(sizes) > 0 {
			items[i].Size = sizes[i%len(sizes)]
		}
	}
	return items
}

// scatteredSizes returns n numbers that look random, from 1 to most.
func scatteredSizes(n, most int) (sizes []int) {
	for _, name := range partitions(n) {
		sizes = append(sizes, 1+int(chash.XXHash(name)%uint64(most)))
	}
	return sizes
}

// heldBy returns the items with these rows of nodes for their holders.
func heldBy(items []chash.Item, nodes []chash.Node, rows [][]int) []chash.Item {
	items = slices.Clone(items)
	for i, row := range rows {
		items[i].Holders = nil
		for _, node := range row {
			items[i].Holders = append(items[i].Holders, nodes[node].Name)
		}
	}
	return items
}

// inZones has the nodes of testkit.Nodes take turns at the zones, a letter each.
func inZones(s chash.Strategy, zones string) chash.Strategy {
	if zones == "" {
		return s
	}
	return chash.Zoned(s, func(name string) string {
		host, _ := strconv.Atoi(name[strings.LastIndex(name, ".")+1 : strings.Index(name, ":")])
		return string(zones[(host-1)%len(zones)])
	})
}

func assignCopies(tb testing.TB, l chash.Locator, items []chash.Item, copies int, factor float64) [][]int {
	tb.Helper()
	rows, err := chash.AssignCopies(l, items, copies, factor)
	testkit.Must(tb, err)
	return rows
}

func TestAssignCopiesEvensOut(t *testing.T) {
	const huge = math.MaxInt / 4
	two, lopsided := testkit.Nodes(2), testkit.Nodes(3, 1, 1, math.MaxInt-2)
	tenants := sizedItems(4, 90, 90, 10, 10)
	for name, c := range map[string]struct {
		nodes        []chash.Node
		zones        string
		items        []chash.Item
		copies       int
		holds, leads []int // in size; the nodes take turns at them
	}{
		"few partitions":    {testkit.Nodes(4), "", sizedItems(4), 2, []int{2}, []int{1}},
		"clients' subsets":  {testkit.Nodes(100), "", sizedItems(100), 5, []int{5}, []int{1}},
		"sizes":             {two, "", tenants, 1, []int{100}, []int{100}},
		"sizes, badly held": {two, "", heldBy(tenants, two, [][]int{{0}, {0}, {1}, {1}}), 1, []int{100}, []int{100}},
		"the largest sizes": {two, "", sizedItems(4, huge, huge-1), 1, []int{2*huge - 1}, []int{2*huge - 1}},
		"a heavy node":      {testkit.Nodes(3, 1, 2, 50), "", sizedItems(6), 2, []int{2, 4, 6}, []int{1, 2, 3}},
		"the heaviest node": {lopsided, "", sizedItems(4), 2, []int{2, 2, 4}, []int{1, 1, 2}},
		"a lone node":       {testkit.Nodes(5), "abbcc", sizedItems(6), 3, []int{6, 3, 3, 3, 3}, []int{2, 1, 1, 1, 1}},
		"a heavy zone":      {testkit.Nodes(4, 10, 20, 1, 2), "aabc", sizedItems(6), 2, []int{2, 4}, []int{1, 2}},
		"light zones that a full one lifts": {
			testkit.Nodes(8, 50, 50, 50, 50, 2, 2, 3, 3), "aaaabbcc", sizedItems(50), 5,
			[]int{25, 25, 25, 25, 30, 30, 45, 45}, []int{5, 5, 5, 5, 6, 6, 9, 9},
		},
		"a heavy zone that lone nodes relieve": {
			testkit.Nodes(8, 30, 30, 30, 20, 20, 20, 1, 1), "aaabbbcd", sizedItems(25), 5,
			[]int{15, 15, 15, 10, 10, 10, 25, 25}, []int{3, 3, 3, 2, 2, 2, 5, 5},
		},
		"no items": {two, "ab", nil, 2, []int{0}, []int{0}},
	} {
		l := testkit.New(t, inZones(chash.Rendezvous{}, c.zones), c.nodes)
		holds, leads := make([]int, len(c.nodes)), make([]int, len(c.nodes))
		for i, row := range assignCopies(t, l, c.items, c.copies, 1) {
			leads[row[0]] += max(c.items[i].Size, 1)
			for _, node := range row {
				holds[node] += max(c.items[i].Size, 1)
			}
		}
		turns := len(c.nodes) / len(c.holds)
		if !slices.Equal(holds, slices.Repeat(c.holds, turns)) || !slices.Equal(leads, slices.Repeat(c.leads, turns)) {
			t.Errorf("%s: the nodes hold %v and lead %v, want %v and %v", name, holds, leads, c.holds, c.leads)
		}
	}
}

func TestAssignCopiesLeavesAnEvenMapAlone(t *testing.T) {
	var single, triple [][]int
	for i := range 100 {
		single, triple = append(single, []int{i % 10}), append(triple, []int{i % 10, (i + 1) % 10, (i + 2) % 10})
	}
	three := assignCopies(t, testkit.New(t, chash.Rendezvous{}, testkit.Nodes(3)), sizedItems(3), 1, 1)
	for name, c := range map[string]struct {
		nodes, items int
		rows         [][]int
	}{
		"made elsewhere":    {10, 100, single},
		"with three copies": {10, 100, triple},
		"a fourth node":     {4, 3, three},
		"a fourth item":     {3, 4, three},
	} {
		l := testkit.New(t, chash.Rendezvous{}, testkit.Nodes(c.nodes))
		got := assignCopies(t, l, heldBy(sizedItems(c.items), l.Nodes(), c.rows), len(c.rows[0]), 1)
		if !slices.EqualFunc(got[:len(c.rows)], c.rows, slices.Equal) {
			t.Errorf("%s: %v becomes %v", name, c.rows, got)
		}
	}
}

func TestAssignCopiesOfOneCopyIsAssign(t *testing.T) {
	for name, s := range smallStrategies {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			zones := rapid.SampledFrom([]string{"", "abc", "aaaaaab"}).Draw(rt, "zones")
			l := testkit.New(t, inZones(s, zones), drawNodes(rt, 40))
			factor := rapid.SampledFrom([]float64{1, 1.1, 1.25, 3}).Draw(rt, "factor")
			names, tags := partitions(rapid.IntRange(0, 300).Draw(rt, "items")), rapid.IntRange(0, 5).Draw(rt, "tags")
			items := make([]chash.Item, len(names))
			for i := range names {
				if tags > 0 {
					names[i] += fmt.Sprintf("{%d}", i%tags)
				}
				items[i].Name = names[i]
			}
			got, want := slices.Concat(assignCopies(t, l, items, 1, factor)...), assign(t, l, names, factor)
			if !slices.Equal(got, want) {
				rt.Fatalf("got %v, want %v", got, want)
			}
		}))
	}
}

// copiesMovement returns the size of the copies that move as three of each item go from
// 30 nodes to 31, and from 31 to 30, over the size of those on the 31st node.
func copiesMovement(tb testing.TB, items []chash.Item, factor float64, holders bool) (join, leave float64) {
	var moved, least [2]int
	for nodes := range slices.Chunk(testkit.Nodes(31*testkit.Size(2, 40)), 31) {
		var s chash.Rendezvous
		l := []chash.Locator{testkit.New(tb, s, nodes[:30]), testkit.New(tb, s, nodes)}
		fresh := [][][]int{assignCopies(tb, l[0], items, 3, factor), assignCopies(tb, l[1], items, 3, factor)}
		for from, before := range fresh {
			after := fresh[1-from]
			if holders {
				after = assignCopies(tb, l[1-from], heldBy(items, nodes, before), 3, factor)
			}
			for i, item := range items {
				for _, node := range after[i] {
					if !slices.Contains(before[i], node) {
						moved[from] += item.Size
					}
				}
				if slices.Contains(before[i], 30) || slices.Contains(after[i], 30) {
					least[from] += item.Size
				}
			}
		}
	}
	return float64(moved[0]) / float64(least[0]), float64(moved[1]) / float64(least[1])
}

func TestAssignCopiesMovesLittle(t *testing.T) {
	for _, c := range []struct {
		largest       int
		holders       bool
		factor, limit float64
	}{
		{1, true, 1, 1.01}, {1, true, 1.25, 1.01}, {1, false, 1, 1.6}, {1, false, 1.25, 1.1},
		{100, true, 1, 1.4}, {100, false, 1.25, 1.2},
	} {
		join, leave := copiesMovement(t, sizedItems(1024, scatteredSizes(1024, c.largest)...), c.factor, c.holders)
		result := fmt.Sprintf("sizes to %d, holders %v, factor %v: a join moves %.2f times the least, a leave %.2f",
			c.largest, c.holders, c.factor, join, leave)
		t.Log(result)
		if max(join, leave) > c.limit {
			t.Errorf("%s; want at most %v", result, c.limit)
		}
	}
}

// A node that joins is often the only one with room, and may be anywhere in a rank.
func TestAssignCopiesRanksLittleForTheOnlyNodeWithRoom(t *testing.T) {
	var ranked int
	nodes, items := testkit.Nodes(301), sizedItems(3000, scatteredSizes(3000, 1e6)...)
	before := assignCopies(t, testkit.New(t, metered{ranked: &ranked}, nodes[:300]), items, 3, 1)
	ranked = 0
	assignCopies(t, testkit.New(t, metered{ranked: &ranked}, nodes), heldBy(items, nodes, before), 3, 1)
	if ranked > 6*len(items) {
		t.Errorf("%d nodes were ranked for %d items", ranked, len(items))
	}
}

func TestAssignCopiesRefusals(t *testing.T) {
	l := testkit.New(t, chash.Ring{}, testkit.Nodes(3))
	wide := testkit.New(t, chash.Jump{}, testkit.Nodes(1<<13+1))
	type refusal struct {
		locator chash.Locator
		items   []chash.Item
		copies  int
		factor  float64
		is      error
		mention string
	}
	refusals := []refusal{
		{l, nil, 4, 1, chash.ErrInvalidOption, "4 copies on 3 nodes"},
		{l, nil, 0, 1, chash.ErrInvalidOption, "0 copies"},
		{l, nil, -1, 1, chash.ErrInvalidOption, "-1 copies"},
		{l, []chash.Item{{Name: "a", Size: -1}}, 1, 1, chash.ErrInvalidOption, `"a" has the negative size -1`},
		{l, []chash.Item{{Name: "a"}, {Name: "b"}, {Name: "a"}}, 1, 1, chash.ErrInvalidOption, "item 0 and item 2"},
		{l, nil, 1, 0.99, chash.ErrInvalidOption, "at least 1"},
		{l, nil, 1, math.NaN(), chash.ErrInvalidOption, "at least 1"},
		{l, nil, 1, math.Inf(1), chash.ErrInvalidOption, "finite"},
		{nil, nil, 1, 1, chash.ErrInvalidOption, "nil"},
		{careless{}, nil, 1, 1, chash.ErrNoNodes, "no nodes"},
		{wide, make([]chash.Item, 1<<13), 1<<13 + 1, 1, chash.ErrTooLarge, "8192 items"},
	}
	if bits.UintSize == 64 {
		huge := []chash.Item{{Name: "a", Size: math.MaxInt / 2}, {Name: "b"}, {Name: "c", Size: math.MaxInt}}
		refusals = append(refusals,
			refusal{l, huge, 1, 1, chash.ErrTooLarge, `"c"`}, refusal{l, huge[:2], 2, 1, chash.ErrTooLarge, `"b"`})
	}
	for _, c := range refusals {
		_, err := chash.AssignCopies(c.locator, c.items, c.copies, c.factor)
		if !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.mention) {
			t.Errorf("got %v, want %v with %s", err, c.is, c.mention)
		}
	}
}

// Each line is the digest of a fleet's history, in which nodes leave, join, change their
// weights and zones, and the number of copies changes too.
func TestGoldenAssignCopies(t *testing.T) {
	var got strings.Builder
	givesUp := compat.PHPMemcache{Mode: compat.ModeModulo, MaxFailoverAttempts: 2}
	for _, s := range []chash.Strategy{chash.Rendezvous{}, givesUp} {
		for _, zones := range []string{"", "ab", "abcde", "abbcccccccd"} {
			for _, largest := range []int{1, 9, math.MaxInt32} {
				items, digest := sizedItems(40, scatteredSizes(40, largest)...), sha256.New()
				var rows [][]int
				for step, factor := range []float64{1, 1, 1.25, 1.1, 1, 2, 1, 1.25} {
					nodes := testkit.Nodes(9+step*5%7, []int{1, 1, 2, 1, 3, 30, 1, 2}[:1+step]...)[step%3:]
					l := testkit.New(t, inZones(s, zones[min(step/5, len(zones)):]), nodes)
					rows = assignCopies(t, l, items, []int{3, 3, 3, 2, 4, 5, 1, 3}[step], factor)
					items = heldBy(items, nodes, rows)
					fmt.Fprintln(digest, rows, assignCopies(t, l, sizedItems(30+step, 1, largest), 3, factor))
				}
				fmt.Fprintf(&got, "%T zones=%s sizes=%d %v %.16x\n", s, zones, largest, rows[:2], digest.Sum(nil))
			}
		}
	}

	// Here the rank ends early, but after the favourites.
	givesUp.MaxFailoverAttempts = 6
	for copies := 1; copies <= 3; copies++ {
		rows := assignCopies(t, testkit.New(t, givesUp, testkit.Nodes(40)), sizedItems(200), copies, 1)
		fmt.Fprintf(&got, "%T copies=%d %v %.16x\n", givesUp, copies, rows[:2], sha256.Sum256(fmt.Append(nil, rows)))
	}
	testkit.Golden(t, "testdata/golden/AssignCopies.txt", got.String())
}
