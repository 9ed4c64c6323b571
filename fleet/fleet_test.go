package fleet_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// byNumber places key "k" in slot k, so that results can be worked out by hand.
var byNumber = chash.Modulo{Hash: func(key string) uint64 {
	n, _ := strconv.ParseUint(key, 10, 64)
	return n
}}

func near(got, want float64) bool { return math.Abs(got-want) < 1e-9 }

func TestMeasure(t *testing.T) {
	l := testkit.New(t, byNumber, []chash.Node{{Name: "a", Weight: 0}, {Name: "b", Weight: 3}})
	b, err := fleet.Measure(l, slices.Values([]string{"0", "1", "2", "4"}))
	testkit.Must(t, err)
	// The loads are 2 and 2/3.
	if want := []fleet.Share{{"a", 2, 0.5, 0.25, 0.25}, {"b", 2, 0.5, 0.25, 0.75}}; b.Keys != 4 ||
		!slices.Equal(b.Nodes, want) ||
		b.PeakToAverage != 2 || !near(b.StdDev, math.Sqrt(5.0/9)) || !near(b.Noise, math.Sqrt((3.0/4+1.0/12)/2)) {
		t.Errorf("got %+v", b)
	}
}

func TestNoiseIsWhatAPerfectPlacementShows(t *testing.T) {
	b, err := fleet.Measure(testkit.New(t, chash.JumpBack{}, testkit.Nodes(1000, 1, 4)), fleet.Sample(200_000))
	if err != nil || b.Keys != 200_000 || b.EffectiveKeys != b.Keys || math.Abs(b.StdDev/b.Noise-1) > 0.1 {
		t.Errorf("%d keys: std dev %v, noise %v, %v", b.Keys, b.StdDev, b.Noise, err)
	}
}

func TestRepeatedKeysWidenTheErrors(t *testing.T) {
	l := testkit.New(t, chash.JumpBack{}, testkit.Nodes(1000))
	for _, distinct := range []int{3000, 40_000} { // counted, and estimated
		keys := slices.Repeat(testkit.Keys(distinct), 4)
		b, err := fleet.Measure(l, slices.Values(keys))
		testkit.Must(t, err)
		if math.Abs(float64(b.EffectiveKeys)/float64(distinct)-1) > 0.03 || math.Abs(b.StdDev/b.Noise-1) > 0.1 {
			t.Errorf("%d keys count as %d: std dev %v, noise %v", distinct, b.EffectiveKeys, b.StdDev, b.Noise)
		}
		first := b.Nodes[0]
		if want := math.Sqrt(first.Share / float64(distinct)); math.Abs(first.StdErr-want) > 0.03*want {
			t.Errorf("%d keys: a share's standard error is %v, want %v", distinct, first.StdErr, want)
		}
		doubled := testkit.New(t, chash.JumpBack{}, testkit.Nodes(2000))
		owners, err := fleet.PlanChange(l, doubled, slices.Values(keys))
		testkit.Must(t, err)
		copies, err := fleet.PlanCopies(l, doubled, 1, nil, slices.Values(keys))
		testkit.Must(t, err)
		for name, p := range map[string]fleet.Plan{"PlanChange": owners, "PlanCopies": copies} {
			if want := 0.5 / math.Sqrt(float64(distinct)); math.Abs(p.StdErr/want-1) > 0.03 {
				t.Errorf("%s of %d keys: the standard error is %v, want %v", name, distinct, p.StdErr, want)
			}
		}
	}
}

func TestFlowsAreCapped(t *testing.T) {
	from, to := testkit.New(t, chash.Modulo{}, testkit.Nodes(1000)), testkit.New(t, chash.Modulo{}, testkit.Nodes(1001))
	keys := slices.Repeat(slices.Collect(fleet.Sample(130_000)), 2)
	p, err := fleet.PlanChange(from, to, slices.Values(keys))
	testkit.Must(t, err)
	listed, gained := 0, 0
	for _, f := range p.Flows {
		listed += f.Keys
		if f.Keys%2 != 0 {
			t.Fatalf("every key comes twice, but %+v", f)
		}
	}
	for _, n := range p.Nodes {
		gained += n.Gained
	}
	if len(p.Flows) != 100_000 || listed+p.Unlisted != p.Moved || gained != p.Moved {
		t.Errorf("%d flows hold %d of %d keys, and %d are unlisted", len(p.Flows), listed, p.Moved, p.Unlisted)
	}
}

func TestPlanAndMoves(t *testing.T) {
	from, to := testkit.New(t, byNumber, chash.Nodes("a", "b")), testkit.New(t, byNumber, chash.Nodes("c", "b", "a"))
	keys := slices.Values([]string{"0", "1", "2", "3", "4", "5", "6", "7"})
	p, err := fleet.PlanChange(from, to, keys)
	testkit.Must(t, err)
	if want := []fleet.Flow{{"a", "c", 2, 0.25}, {"a", "b", 1, 0.125}, {"b", "a", 1, 0.125},
		{"b", "c", 1, 0.125}}; !slices.Equal(p.Flows, want) ||
		p.Keys != 8 || p.Moved != 5 || p.Share != 0.625 || !near(p.Least, 1.0/3) ||
		!near(p.StdErr, math.Sqrt(15.0/512)) {
		t.Errorf("got %+v", p)
	}
	if want := []fleet.NodeChange{{"a", 4, 1, 3}, {"b", 4, 1, 2}, {"c", 0, 3, 0}}; !slices.Equal(p.Nodes, want) {
		t.Errorf("got %v, want %v", p.Nodes, want)
	}
	want := []fleet.Move{{"0", "a", "c"}, {"3", "b", "c"}, {"4", "a", "b"}, {"5", "b", "a"}, {"6", "a", "c"}}
	if got := slices.Collect(fleet.Moves(from, to, keys)); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	for range fleet.Moves(from, to, fleet.Sample(math.MaxInt)) {
		break // must stop reading too
	}
}

func TestCompare(t *testing.T) {
	nodes := []chash.Node{{Name: "192.0.2.1:11211", Weight: 1}, {Name: "b", Weight: 3},
		{Name: "c", Weight: 2}} // the first has the newcomer's usual name
	results, err := fleet.Compare([]chash.Strategy{compat.BeIT{}, chash.Rendezvous{}, nil}, nodes, fleet.Sample(50_000))
	testkit.Must(t, err)
	if !errors.Is(results[0].Err, chash.ErrInvalidWeight) || !errors.Is(results[2].Err, chash.ErrInvalidOption) {
		t.Errorf("refusals: %v, %v", results[0].Err, results[2].Err)
	}
	for want, p := range map[float64]fleet.Plan{0.25: results[1].Join, 0.5: results[1].Leave} {
		if !near(p.Least, want) || math.Abs(p.Share-want) > 5*p.StdErr {
			t.Errorf("got %+v, want %v to move", p, want)
		}
	}
	results, err = fleet.Compare([]chash.Strategy{chash.Ring{}}, nodes[:1], fleet.Sample(9))
	if err != nil || results[0].Leave.Keys != 0 {
		t.Errorf("one node: %+v, %v", results, err)
	}
}

func TestNoKeys(t *testing.T) {
	l, none := testkit.New(t, chash.Ring{}, testkit.Nodes(2)), fleet.Sample(0)
	_, measure := fleet.Measure(l, none)
	_, plan := fleet.PlanChange(l, l, none)
	_, compare := fleet.Compare(nil, l.Nodes(), none)
	_, detect := fleet.Detect(l.Nodes(), observe(l, nil))
	for i, err := range []error{measure, plan, compare, detect} {
		if !errors.Is(err, fleet.ErrNoKeys) {
			t.Errorf("call %d: %v", i, err)
		}
	}
}

func TestNeedlessMoves(t *testing.T) {
	four, keys := chash.Nodes("a", "b", "c", "d"), fleet.Sample(20_000)
	heavier := []chash.Node{{Name: "a", Weight: 2}, {Name: "b"}, {Name: "c"}, {Name: "d"}}
	for name, c := range map[string]struct {
		strategy chash.Strategy
		after    []chash.Node
		want     float64
	}{
		// Of 20 hashes in a row, 4 stay, and 4 go to the new node.
		"Modulo, a join": {chash.Modulo{}, chash.Nodes("a", "b", "c", "d", "e"), 12.0 / 20},
		// The buckets are a, a, b, c, d. Of 20 hashes, 9 have one of b, c and d both times, and 3 the same one.
		"Modulo, a weight":   {chash.Modulo{}, heavier, 6.0 / 20},
		"Jump, a join":       {chash.Jump{}, chash.Nodes("a", "b", "c", "d", "e"), 0},
		"Jump, b leaves":     {chash.Jump{}, chash.Nodes("a", "c", "d"), 1.0/4 + 1.0/4*2/3}, // c's, and 2/3 of d's
		"MultiProbe, weight": {chash.MultiProbe{}, heavier, 0},
		"MultiProbe, both":   {chash.MultiProbe{}, chash.Nodes("e", "d", "c", "a"), 0},
	} {
		from, to := testkit.New(t, c.strategy, four), testkit.New(t, c.strategy, c.after)
		owners, err := fleet.PlanChange(from, to, keys)
		testkit.Must(t, err)
		copies, err := fleet.PlanCopies(from, to, 1, nil, keys)
		testkit.Must(t, err)
		got := float64(owners.Needless) / float64(owners.Keys)
		if math.Abs(got-c.want) > 0.05*c.want || copies.Needless != owners.Needless {
			t.Errorf("%s: %d keys and %d copies move needlessly, want a share of %v",
				name, owners.Needless, copies.Needless, c.want)
		}
	}
}

// A cluster with no member up gives one.
func TestMovesFromAndToANilLocator(t *testing.T) {
	l, key := testkit.New(t, chash.Jump{}, chash.Nodes("a")), slices.Values([]string{"k"})
	for _, c := range []struct {
		from, to      chash.Locator
		moves, copies string
	}{
		{nil, l, "[{k  a}]", "[{k [] [a] []}]"},
		{l, nil, "[{k a }]", "[{k [a] [] [a]}]"},
		{nil, nil, "[]", "[]"},
	} {
		moves := fmt.Sprint(slices.Collect(fleet.Moves(c.from, c.to, key)))
		copies := fmt.Sprint(slices.Collect(fleet.CopyMoves(c.from, c.to, 2, key)))
		if moves != c.moves || copies != c.copies {
			t.Errorf("got %s and %s, want %s and %s", moves, copies, c.moves, c.copies)
		}
	}
}

func TestANilLocatorIsRefused(t *testing.T) {
	l, keys := testkit.New(t, chash.Jump{}, testkit.Nodes(2)), fleet.Sample(5)
	_, err := fleet.Measure(nil, keys)
	errs := []error{err}
	for _, pair := range [][2]chash.Locator{{nil, l}, {l, nil}} {
		_, ofOwners := fleet.PlanChange(pair[0], pair[1], keys)
		_, ofCopies := fleet.PlanCopies(pair[0], pair[1], 2, nil, keys)
		errs = append(errs, ofOwners, ofCopies)
	}
	for i, err := range errs {
		if !errors.Is(err, chash.ErrInvalidOption) {
			t.Errorf("call %d gives %v", i, err)
		}
	}
}
