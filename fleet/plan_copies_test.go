package fleet_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

func firstLetter(name string) string { return name[:1] }

// A storeChange is a random change of nodes, weights and strategy.
type storeChange struct {
	from, to chash.Locator
	copies   int
	zone     func(string) string
}

func drawStoreChange(t *rapid.T) (c storeChange) {
	c.copies = rapid.SampledFrom([]int{1, 2, 3, 5, math.MaxInt}).Draw(t, "copies")
	if rapid.Bool().Draw(t, "zoned") {
		c.zone = firstLetter
	}
	names := rapid.SliceOfNDistinct(rapid.SampledFrom(strings.Fields("a1 a2 a3 a4 b1 b2 b3 c1 c2 d1")), 1, 10, rapid.ID)
	strategies := rapid.SampledFrom([]chash.Strategy{
		chash.Rendezvous{}, chash.Modulo{}, chash.Ring{Points: 4}, compat.Gomemcache{}, // the last has no replicas
	})
	for _, l := range []*chash.Locator{&c.from, &c.to} {
		nodes, s := chash.Nodes(names.Draw(t, "names")...), strategies.Draw(t, "strategy")
		nodes[0].Weight = rapid.IntRange(0, 9).Draw(t, "weight")
		if c.zone != nil {
			s = chash.Zoned(s, c.zone)
		}
		var err error
		*l, err = s.New(nodes)
		if err != nil {
			t.Fatal(err)
		}
	}
	return c
}

// checkChanges tries several changes a check, as each is cheap.
func checkChanges(t *testing.T, property func(*rapid.T, storeChange)) {
	rapid.Check(t, func(t *rapid.T) {
		for range 10 {
			property(t, drawStoreChange(t))
		}
	})
}

func holders(l chash.Locator, key string, copies int) (names []string) {
	nodes := l.Nodes()
	for _, i := range l.Rank(nil, key, copies) {
		names = append(names, nodes[i].Name)
	}
	return names
}

func except(names, others []string) (rest []string) {
	for _, name := range names {
		if !slices.Contains(others, name) {
			rest = append(rest, name)
		}
	}
	return rest
}

func TestCopyMovesAreTheDifferenceOfTheRanks(t *testing.T) {
	keys := testkit.Keys(20)
	checkChanges(t, func(t *rapid.T, c storeChange) {
		var want []fleet.CopyMove
		for _, key := range keys {
			before, after := holders(c.from, key, c.copies), holders(c.to, key, c.copies)
			m := fleet.CopyMove{Key: key, From: before, Gained: except(after, before), Lost: except(before, after)}
			if m.Gained != nil || m.Lost != nil {
				want = append(want, m)
			}
		}
		moves := fleet.CopyMoves(c.from, c.to, c.copies, slices.Values(keys))
		for range 2 { // the sequence can be used again
			if got := slices.Collect(moves); !reflect.DeepEqual(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}

func TestEachNewCopyHasASourceAndReplacesOneOfItsZone(t *testing.T) {
	keys := slices.Values(testkit.Keys(20))
	checkChanges(t, func(t *rapid.T, c storeChange) {
		for m := range fleet.CopyMoves(c.from, c.to, c.copies, keys) {
			var sources, targets []string
			withinZone := 0
			for _, move := range m.Moves(firstLetter) {
				sources, targets = append(sources, move.From), append(targets, move.To)
				if move.From[0] == move.To[0] {
					withinZone++
				}
			}
			possible, gained, lost := 0, strings.Join(m.Gained, ""), strings.Join(m.Lost, "")
			for _, zone := range []string{"a", "b", "c", "d"} {
				possible += min(strings.Count(gained, zone), strings.Count(lost, zone))
			}
			if !slices.Equal(targets, m.Gained) || except(sources, m.From) != nil || withinZone < possible ||
				len(except(m.Lost, sources)) != max(0, len(m.Lost)-len(m.Gained)) {
				t.Fatalf("%+v gives %v", m, m.Moves(firstLetter))
			}
		}
	})
}

func TestPlanCopiesAddsUp(t *testing.T) {
	keys := testkit.Keys(20)
	checkChanges(t, func(t *rapid.T, c storeChange) {
		before, after, gained := make(map[string]int), make(map[string]int), make(map[string]int)
		all, moved := 0, 0
		for _, key := range keys {
			old := holders(c.from, key, c.copies)
			for _, name := range old {
				before[name]++
			}
			for _, name := range holders(c.to, key, c.copies) {
				after[name]++
				all++
				if !slices.Contains(old, name) {
					gained[name]++
					moved++
				}
			}
		}
		p, err := fleet.PlanCopies(c.from, c.to, c.copies, c.zone, slices.Values(keys))
		if err != nil || p.Keys != len(keys) || p.Moved != moved || !near(p.Share, float64(moved)/float64(all)) ||
			!(p.Least >= 0 && p.Least < 1+1e-9) {
			t.Fatalf("%d of %d copies move, but got %+v, %v", moved, all, p, err)
		}
		inflow := make(map[string]int)
		for _, f := range p.Flows {
			inflow[f.To] += f.Keys
			if !near(f.Share, float64(f.Keys)/float64(all)) {
				t.Fatalf("of %d copies: %+v", all, f)
			}
		}
		for _, n := range p.Nodes {
			if n.Before != before[n.Node] || n.Before+n.Gained-n.Lost != after[n.Node] ||
				n.Gained != gained[n.Node] || n.Gained != inflow[n.Node] {
				t.Fatalf("%+v: before %v, after %v, flows %v", n, before, after, p.Flows)
			}
		}

		owners, _ := fleet.PlanChange(c.from, c.to, slices.Values(keys))
		if c.copies == 1 && (!slices.Equal(p.Flows, owners.Flows) || !near(p.Least, owners.Least) ||
			!near(p.StdErr, owners.StdErr)) {
			t.Fatalf("one copy gives %+v, and the owners %+v", p, owners)
		}
	})
}

func TestTheLeastCopiesThatMustMove(t *testing.T) {
	for _, c := range []struct {
		from, to string // a name in capitals has a weight of 100
		copies   int
		zone     func(string) string
		want     float64
	}{
		{"a b c d", "a b c d e", 3, nil, 1.0 / 5},
		{"a b c d", "a b c", 3, nil, 1.0 / 4},
		{"a b", "a b c", 3, nil, 1.0 / 3},
		{"a b c", "a b", 3, nil, 0},
		{"a b c", "a b c D", 2, nil, 1.0 / 2},                                // D can hold only one of the two
		{"a1 a2 b1 c1", "a1 a2 a3 b1 c1", 3, firstLetter, 1.0 / 9},           // a third of one zone's copies
		{"a1 b1 b2", "a1 b1 b2 c1", 3, firstLetter, 1.0 / 3},                 // a new zone takes a whole copy
		{"a1 b1 b2 b3", "a1 b1 b2 b3 b4", 3, firstLetter, 2.0 / 4 / 3},       // a1 is full, so zone b has two
		{"a1 b1 c1 d1", "a1 a2 b1 c1 d1", 2, firstLetter, 1.0 / 5},           // more zones than copies
		{"a1 a2 b1 b2", "a1 a2 b1 b2 b3", 3, firstLetter, 3.0 / 5 / 3},       // by weight, zone b has 1.8
		{"aX a2 b1 b2 b3", "aX a2 b1 b2 b3 b4", 3, firstLetter, 2.0 / 5 / 3}, // aX is full, and the rest share two
		{"a1 b1 c1", "a1 a2 a3 a4 b1 c1", 2, firstLetter, 3 * (1.0 / 4) / 2}, // zone a has 1, not 1.33
	} {
		locator := func(names string) chash.Locator {
			nodes := chash.Nodes(strings.Fields(names)...)
			for i, n := range nodes {
				if n.Name != strings.ToLower(n.Name) {
					nodes[i].Weight = 100
				}
			}
			if c.zone == nil {
				return testkit.New(t, chash.Rendezvous{}, nodes)
			}
			return testkit.New(t, chash.Zoned(chash.Rendezvous{}, c.zone), nodes)
		}
		p, err := fleet.PlanCopies(locator(c.from), locator(c.to), c.copies, c.zone, fleet.Sample(9))
		if err != nil || !near(p.Least, c.want) {
			t.Errorf("%s to %s: got %v, want %v; %v", c.from, c.to, p.Least, c.want, err)
		}
	}
}

// A join gives a key one new copy or none, so the count of such keys is binomial.
func TestStandardErrorOfCopies(t *testing.T) {
	const keys = 5000
	from := testkit.New(t, chash.Rendezvous{}, testkit.Nodes(5))
	to := testkit.New(t, chash.Rendezvous{}, testkit.Nodes(6))
	p, err := fleet.PlanCopies(from, to, 3, nil, fleet.Sample(keys))
	want := math.Sqrt(0.5*0.5/keys) / 3
	if err != nil || math.Abs(p.StdErr/want-1) > 0.01 || math.Abs(p.Share-1.0/6) > 5*want {
		t.Errorf("%v ± %v, want 1/6 ± %v; %v", p.Share, p.StdErr, want, err)
	}
}

func TestCopiesAtTheEdges(t *testing.T) {
	from, to := testkit.New(t, chash.Ring{}, chash.Nodes("a", "b")), testkit.New(t, chash.Ring{}, chash.Nodes("c", "d"))
	for _, copies := range []int{0, -1} {
		if got := slices.Collect(fleet.CopyMoves(from, to, copies, fleet.Sample(9))); got != nil {
			t.Errorf("%d copies: got %v", copies, got)
		}
		if _, err := fleet.PlanCopies(from, to, copies, nil, fleet.Sample(9)); !errors.Is(err, chash.ErrInvalidOption) {
			t.Errorf("%d copies: %v", copies, err)
		}
	}
	if _, err := fleet.PlanCopies(from, to, 2, nil, fleet.Sample(0)); !errors.Is(err, fleet.ErrNoKeys) {
		t.Errorf("no keys: %v", err)
	}
	for range fleet.CopyMoves(from, to, 2, fleet.Sample(math.MaxInt)) {
		break // must stop reading too
	}
}

// overweight is a user's locator whose weights add up to more than an int holds.
type overweight struct{ chash.Locator }

func (o overweight) Nodes() []chash.Node {
	nodes := o.Locator.Nodes()
	for i := range nodes {
		nodes[i].Weight = math.MaxInt
	}
	return nodes
}

func TestTheLeastCopiesWithAnyWeights(t *testing.T) {
	from := overweight{testkit.New(t, chash.Rendezvous{}, testkit.Nodes(4))}
	to := overweight{testkit.New(t, chash.Rendezvous{}, testkit.Nodes(5))}
	if p, err := fleet.PlanCopies(from, to, 3, nil, fleet.Sample(9)); err != nil || !near(p.Least, 1.0/5) {
		t.Errorf("got %v, %v, want a fifth", p.Least, err)
	}
}
