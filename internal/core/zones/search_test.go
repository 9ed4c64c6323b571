package zones_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"weak"

	"pgregory.net/rapid"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/zones"
	"github.com/chash/chash/internal/reference"
	"github.com/chash/chash/internal/testkit"
)

// In these tests a key is its own rank.

func TestMain(m *testing.M) { testkit.Main(m) }

// plain is the rule as the specification gives it.
func plain(z *zones.Zones, rank []int, rule zones.Rule) []int {
	zone := func(node int) int32 { return z.Of[node] }
	live := slices.DeleteFunc(reference.Spread(rank, zone), func(node int) bool { return z.Down[node] })
	if rule == zones.Replicas {
		return reference.Spread(live, zone)
	}
	return live
}

// meetAll repeats nodes, as a ring does.
func meetAll(rank []int, s *zones.Search) {
	for i, node := range rank {
		if s.Meet(node) || s.Meet(rank[i/2]) {
			return
		}
	}
}

func meetOnly(nodes []int32) zones.Walk[[]int] {
	return func(rank []int, s *zones.Search) {
		isOther := func(node int) bool { return !slices.Contains(nodes, int32(node)) }
		meetAll(slices.DeleteFunc(slices.Clone(rank), isOther), s)
	}
}

func meetLive(z *zones.Zones, rank []int, s *zones.Search) {
	for i, node := range rank {
		deadAhead := func() (dead int) {
			for _, other := range rank[:i] {
				if z.Down[other] && z.Of[other] == z.Of[node] {
					dead++
				}
			}
			return dead
		}
		if !z.Down[node] && s.MeetLive(node, deadAhead) {
			return
		}
	}
}

// withThin takes each zone that the rank reaches for a thin one.
func withThin(z *zones.Zones, rank []int) *zones.Spreader[[]int] {
	sp := zones.NewSpreader(z, meetAll)
	up, _ := z.Members()
	for _, zone := range z.Live {
		if slices.Contains(rank, int(up[zone][0])) {
			sp.AddThin(up[zone], func() zones.Walk[[]int] { return meetOnly(up[zone]) })
		}
	}
	return sp
}

func inOrder(n int) []int {
	rank := make([]int, n)
	for i := range rank {
		rank[i] = i
	}
	return rank
}

// Few zones and nodes make for many ties of place. A rank may end early. All searches
// share a pool, so this also finds what one leaves behind for the next.
func TestSpreadByDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 40 {
			of := rapid.SliceOfN(rapid.IntRange(0, rapid.IntRange(0, 6).Draw(t, "zones")), 1, 30).Draw(t, "of")
			z := zones.New(of).Without(rapid.SliceOfN(rapid.Bool(), len(of), len(of)).Draw(t, "down"))
			rank := rapid.Permutation(inOrder(len(of))).Draw(t, "rank")
			checkSpreads(t, z, rank)
			checkSpreads(t, zones.New(of), rank)
			checkSpreads(t, z, rank[rapid.IntRange(0, len(rank)).Draw(t, "lost"):])
		}
	})
}

func checkSpreads(t *rapid.T, z *zones.Zones, rank []int) {
	for name, sp := range map[string]*zones.Spreader[[]int]{
		"all nodes":  zones.NewSpreader(z, meetAll),
		"live nodes": zones.NewSpreader(z, func(rank []int, s *zones.Search) { meetLive(z, rank, s) }),
		"thin zones": withThin(z, rank),
	} {
		for _, rule := range []zones.Rule{zones.Failover, zones.Replicas} {
			want := plain(z, rank, rule)
			for n := z.Up; n > 0; n-- { // the shortest search, which meets the least, goes last
				if got := sp.Spread([]int{-1}, rank, n, rule)[1:]; !slices.Equal(got, want[:min(n, len(want))]) {
					t.Fatalf("%s, rule %d: %d of %v are %v, want the start of %v", name, rule, n, rank, got, want)
				}
			}
		}
	}
}

// A long list of picks is sorted in another way.
func TestLongSpreads(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	of, down := make([]int, 2000), make([]bool, 2000)
	for i := range of {
		of[i], down[i] = random.IntN(1+random.IntN(9)), random.IntN(9) == 0
	}
	z, rank := zones.New(of).Without(down), random.Perm(len(of))
	for _, rule := range []zones.Rule{zones.Failover, zones.Replicas} {
		for _, rank := range [][]int{rank, rank[:1300]} {
			want := plain(z, rank, rule)
			for _, n := range []int{1024, 1025, 1200, 1500, z.Up} {
				if got := withThin(z, rank).Spread(nil, rank, n, rule); !slices.Equal(got, want[:min(n, len(want))]) {
					t.Errorf("rule %d: the first %d of %d nodes differ", rule, n, len(rank))
				}
			}
		}
	}
}

func TestSearchEndsEarly(t *testing.T) {
	const nodes = 3000
	for name, c := range map[string]struct {
		zone   func(node int) int
		isDown func(node int) bool
		want   []int
		steps  int // of the walk over all nodes
	}{
		"healthy": {func(i int) int { return i % 3 }, func(int) bool { return false }, []int{0, 1, 2}, 3},
		"hosts":   {func(i int) int { return i }, func(i int) bool { return i == 1 }, []int{0, 2, 3}, 4},
		"a dead zone": {func(i int) int { return i % 3 }, func(i int) bool { return i%3 == 0 },
			[]int{1, 2, 4}, 5},
		"a thin zone": {func(i int) int { return i % 3 }, func(i int) bool { return i%3 == 0 && i < 2990 },
			[]int{1, 2, 2991}, 5},
		"a zone of one": {func(i int) int { return max(i%2, 2*(i/2999)) }, func(int) bool { return false },
			[]int{0, 1, 2999}, 3},
	} {
		of, down, steps := make([]int, nodes), make([]bool, nodes), 0
		for i := range of {
			of[i], down[i] = c.zone(i), c.isDown(i)
		}
		z := zones.New(of).Without(down)
		sp := zones.NewSpreader(z, func(rank []int, s *zones.Search) { steps = 1 + slices.IndexFunc(rank, s.Meet) })
		for _, thin := range z.Thin(make(nodeset.List, nodes), 8) {
			sp.AddThin(thin, func() zones.Walk[[]int] { return meetOnly(thin) })
		}
		if got := sp.Spread(nil, inOrder(nodes), 3, zones.Replicas); !slices.Equal(got, c.want) || steps != c.steps {
			t.Errorf("%s: got %v in %d steps, want %v in %d", name, got, steps, c.want, c.steps)
		}
	}
}

// Otherwise each mark would build an index for each of many racks.
func TestAmongManyZonesNoneIsThin(t *testing.T) {
	for small, want := range map[int]int{63: 63, 64: 0} {
		z := zones.New(slices.Concat(inOrder(small), slices.Repeat([]int{small}, 1000)))
		if thin := z.Thin(make(nodeset.List, len(z.Of)), 32); len(thin) != want {
			t.Errorf("of %d zones of one node beside a large one, %d are thin, want %d", small, len(thin), want)
		}
	}
}

func TestASingleNodeIsThinSoonerAndNeedsNoIndex(t *testing.T) {
	of := slices.Concat([]int{0, 1, 1}, slices.Repeat([]int{2}, 57)) // an even share is 20 nodes
	z := zones.New(of)
	for times, want := range map[int]int{10: 2, 11: 1, 1000: 1} {
		if thin := z.Thin(make(nodeset.List, len(of)), times); len(thin) != want || thin[0][0] != 0 {
			t.Errorf("at %d times, got %v, want %d zones", times, thin, want)
		}
	}
	zones.NewSpreader(z, meetAll).AddThin([]int32{0}, func() zones.Walk[[]int] {
		t.Error("it built a walk for one node")
		return nil
	})
}

func TestThePoolLetsGoOfZones(t *testing.T) {
	z := zones.New([]int{0, 1})
	held := weak.Make(z)
	withThin(z, inOrder(2)).Spread(nil, inOrder(2), 2, zones.Replicas)
	runtime.GC() // the pool outlasts one collection
	if held.Value() != nil {
		t.Error("they are still alive")
	}
}
