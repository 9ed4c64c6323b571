package copies_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// drawRequest favours hard cases: lone and lopsided zones, heavy nodes, nearly as
// many copies as nodes, and holders that crowd a few nodes, repeat or are unknown.
func drawRequest(t *rapid.T, nodes, items int) request {
	nodes -= rapid.IntRange(0, nodes-1).Draw(t, "fewer nodes")
	items -= rapid.IntRange(0, items).Draw(t, "fewer items")
	copies := min(nodes, rapid.OneOf(rapid.IntRange(2, 4), rapid.IntRange(1, nodes)).Draw(t, "copies"))
	r := newRequest(nodes, items, copies)
	weights := rapid.SliceOfN(rapid.SampledFrom([]int{1, 0, 2, 3, 7, 50}), 1, nodes).Draw(t, "weights")
	r.nodes = testkit.Nodes(nodes, weights...)
	r.percent = rapid.SampledFrom([]int{100, 100, 110, 125, 300}).Draw(t, "factor")
	if zones := rapid.IntRange(0, 5).Draw(t, "zones"); zones > 0 {
		r = r.zoned(func(int) int { return rapid.IntRange(0, zones).Draw(t, "zone") })
	}
	r.inner = rapid.SampledFrom([]chash.Strategy{
		chash.Rendezvous{},
		chash.HashTags(chash.Rendezvous{}),
		chash.Ring{Points: 2},
		compat.PHPMemcache{Mode: compat.ModeModulo, MaxFailoverAttempts: 2}, // these ranks end early
		compat.PHPMemcache{Mode: compat.ModeModulo, MaxFailoverAttempts: 6},
	}).Draw(t, "strategy")

	names := append(testkit.Names(r.nodes), "unknown")
	crowded := rapid.SampledFrom(names[:len(names)-rapid.IntRange(0, nodes).Draw(t, "idle nodes")])
	most := rapid.SampledFrom([]int{copies, copies + 2, 0, 1}).Draw(t, "holders")
	tags := rapid.IntRange(0, 3).Draw(t, "tags")
	for i := range r.items {
		r.items[i].Holders = rapid.SliceOfN(crowded, max(0, most-1), most).Draw(t, "held by")
		if tags > 0 {
			r.items[i].Name += fmt.Sprintf("{%d}", i%tags)
		}
	}
	return r
}

func drawSizes(t *rapid.T, r request) request {
	size := rapid.SampledFrom([]*rapid.Generator[int]{
		rapid.Just(0), rapid.IntRange(0, 100), rapid.Just(7), rapid.SampledFrom([]int{1, 2, 500}),
	}).Draw(t, "sizes")
	return r.sized(func(int) int { return size.Draw(t, "size") })
}

// checkMany gives rapid several cases a check, as each is small.
func checkMany(t *testing.T, cases int, property func(*rapid.T)) {
	rapid.Check(t, func(rt *rapid.T) {
		for range testkit.Size(cases, cases/2) {
			property(rt)
		}
	})
}

func sameRows(a, b [][]int) bool { return slices.EqualFunc(a, b, slices.Equal) }

func TestAssignCopiesKeepsItsBoundsAndItsAnswer(t *testing.T) {
	checkMany(t, 20, func(rt *rapid.T) {
		r := drawSizes(rt, drawRequest(rt, 16, 60))
		rows := r.solve(t)
		if err := r.rules().check(rows); err != nil {
			rt.Fatal(err)
		}
		if again := r.holding(rows).solve(t); !sameRows(again, rows) {
			rt.Fatalf("fed back, %v becomes %v", rows, again)
		}
	})
}

func TestAssignCopiesMovesTheFewest(t *testing.T) {
	checkMany(t, 20, func(rt *rapid.T) {
		u := drawRequest(rt, 6, 8).rules()
		rows := u.solve(t)
		if got, want := u.moved(rows), u.fewestMoves(nil); got != want {
			rt.Fatalf("%v moves %d copies, but %d would do", rows, got, want)
		}
		leaders := u.forLeaders(rows)
		if got, want := leaders.moved(leadersOf(rows)), leaders.fewestMoves(rows); got != want {
			rt.Fatalf("%v changes %d leaders, but %d would do", rows, got, want)
		}
	})
}

func TestAssignCopiesIgnoresOrder(t *testing.T) {
	checkMany(t, 10, func(rt *rapid.T) {
		r := drawSizes(rt, drawRequest(rt, 16, 40))
		want := make(map[string][]string)
		for i, row := range r.solve(t) {
			want[r.items[i].Name] = r.names(row)
		}
		r.items = rapid.Permutation(r.items).Draw(rt, "items")
		if _, byPosition := r.inner.(compat.PHPMemcache); !byPosition {
			r.nodes = rapid.Permutation(r.nodes).Draw(rt, "nodes")
		}
		for i, row := range r.solve(t) {
			if name := r.items[i].Name; !slices.Equal(r.names(row), want[name]) {
				rt.Fatalf("%s is on %v, and in another order on %v", name, want[name], r.names(row))
			}
		}
	})
}

// Each item lies on three neighbours. Half of the ring is led from the left and half
// from the right, so one seam has too many leaders, and the far one too few.
func TestLeadersChangeAlongLongChains(t *testing.T) {
	const nodes = 200
	var rows [][]int
	for item := range 2 * nodes {
		row := []int{item % nodes, (item + 1) % nodes, (item + 2) % nodes}
		if row[0] < nodes/2 {
			slices.Reverse(row)
		}
		rows = append(rows, row)
	}
	u := newRequest(nodes, len(rows), 3).holding(rows).rules()
	rows = u.solve(t)
	if err := u.check(rows); err != nil || u.moved(rows) > 0 {
		t.Errorf("%d copies move, and the check gives %v", u.moved(rows), err)
	}
}

func TestCopiesFollowTheRankWhereNoBoundBinds(t *testing.T) {
	plain := newRequest(12, 100, 3)
	for _, r := range []request{
		plain,
		plain.zoned(func(node int) int { return node % 2 }),
		plain.sized(func(item int) int { return item }),
	} {
		r.percent = 100_000
		l := r.locator(t)
		for i, row := range r.solve(t) {
			if want := l.Rank(nil, r.items[i].Name, 3); !slices.Equal(row, want) {
				t.Fatalf("item %d is on %v, want %v", i, row, want)
			}
		}
	}
}

func TestTheCheckOfCopiesCanFail(t *testing.T) {
	plain := newRequest(4, 4, 2)
	zoned, sized := plain.zoned(func(node int) int { return node / 2 }), plain.sized(func(item int) int { return item })
	for _, c := range []struct {
		request
		rows    [][]int
		mention string
	}{
		{plain, [][]int{{0, 0}, {1, 1}, {2, 2}, {3, 3}}, "badly spread"},
		{zoned, [][]int{{0, 1}, {1, 0}, {2, 3}, {3, 2}}, "badly spread"},
		{plain, [][]int{{0, 1}, {1, 0}, {2, 0}, {3, 2}}, "node 0 has 3"},
		{plain, [][]int{{0, 1}, {0, 1}, {2, 3}, {3, 2}}, "as a leader"},
		{sized, [][]int{{0, 1}, {1, 0}, {2, 0}, {3, 0}}, "though it fits"},
	} {
		if err := c.rules().check(c.rows); err == nil || !strings.Contains(err.Error(), c.mention) {
			t.Errorf("%v: got %v, want an error with %q", c.rows, err, c.mention)
		}
	}
}

// A misranked locator has the nodes of a good one, and any rank.
type misranked struct {
	chash.Locator
	rank func(n int) []int
}

func (m misranked) New([]chash.Node) (chash.Locator, error) { return m, nil }
func (m misranked) Rank(dst []int, _ string, n int) []int   { return append(dst, m.rank(n)...) }

func TestAssignCopiesSurvivesCarelessRanks(t *testing.T) {
	plain := newRequest(20, 50, 3)
	for name, rank := range map[string]func(n int) []int{
		"empty":    func(int) []int { return nil },
		"endless":  func(n int) []int { return slices.Repeat([]int{2}, n) },
		"invented": func(int) []int { return []int{-1, 20, 3, math.MaxInt} },
		"too long": func(n int) []int { return slices.Repeat([]int{0, 1, 2, 3, 4}, n) },
		"fickle":   func(n int) []int { return []int{n % 20, n * n % 20, 7} },
	} {
		for _, r := range []request{
			plain,
			plain.zoned(func(node int) int { return node % 4 }),
			plain.sized(func(item int) int { return item }),
		} {
			r.inner = misranked{plain.locator(t), rank}
			if err := r.rules().check(r.solve(t)); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

// Items that share a rank but no tag need more of it than is worth remembering.
func TestAssignCopiesWithOneRankForAll(t *testing.T) {
	r := newRequest(40, 40, 1)
	l := r.locator(t)
	r.inner = misranked{l, func(n int) []int { return l.Rank(nil, "any", n) }}
	if got, want := r.solve(t), plainCopies(t, r.rules()); !sameRows(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAssignCopiesRefusesZonesForOtherNodes(t *testing.T) {
	r := newRequest(2, 0, 1).zoned(func(node int) int { return node })
	r.inner = misranked{Locator: newRequest(3, 0, 1).locator(t)}
	if _, err := chash.AssignCopies(r.locator(t), nil, 1, 1); !errors.Is(err, chash.ErrInvalidOption) {
		t.Errorf("got %v, want ErrInvalidOption", err)
	}
}

func TestRowsOfCopiesAreApart(t *testing.T) {
	r := newRequest(5, 20, 2)
	rows := r.solve(t)
	for _, row := range rows {
		_ = append(row, -1)
	}
	if !sameRows(rows, r.solve(t)) {
		t.Error("appending to a row changes another")
	}
}
