package fleet

import (
	"math"
	"slices"
	"testing"

	"github.com/chash/chash"
)

// Each chance is worked out from the rule: a share for each run of keys that agree, times
// the ways to choose those that do not, times the orders of the nodes.
func TestTheChanceOfALuckyFit(t *testing.T) {
	const a, b, c = 0, 1, 2
	inTurn, evenProbes := []int{a, b, a, b}, []int{a, b}
	for _, each := range []struct {
		about                 string
		keys                  []string
		found, placed, probes []int
		order                 []string
		want                  float64
	}{
		{about: "four coins", found: inTurn, placed: inTurn, probes: evenProbes, want: 1.0 / 16},
		{about: "two runs", found: []int{a, a, b, b}, placed: []int{a, a, b, b}, probes: evenProbes, want: 1.0 / 4},
		{about: "two runs, once sorted", keys: []string{"1", "3", "2", "4"},
			found: inTurn, placed: inTurn, probes: evenProbes, want: 1.0 / 4},
		{about: "one key on two nodes", keys: []string{"1", "1", "1", "1"},
			found: inTurn, placed: inTurn, probes: evenProbes, want: 1.0 / 4},
		{about: "the greater share counts", found: inTurn, placed: inTurn, probes: []int{a, a, a, b},
			want: 3.0 / 4 * 1 / 2 * 3 / 4 * 1 / 2},
		{about: "one miss", found: inTurn, placed: []int{a, b, a, c}, probes: evenProbes, want: 4.0 / 8},
		{about: "two misses", found: inTurn, placed: []int{a, b, c, c}, probes: evenProbes, want: 6.0 / 4},
		{about: "any order", found: inTurn, placed: inTurn, probes: evenProbes,
			order: []string{"c", "b", "a"}, want: 6.0 / 16},
	} {
		e := evidence{nodes: chash.Nodes("a", "b", "c"), keys: each.keys, owners: each.found}
		if e.keys == nil {
			e.keys = []string{"1", "2", "3", "4"}
		}
		m := Match{Agreed: e.agreed(each.placed), Order: each.order, owners: slices.Concat(each.placed, each.probes)}
		if got := math.Exp(e.logChance(m)); math.Abs(got-each.want) > 1e-9 {
			t.Errorf("%s: the chance is %v, want %v", each.about, got, each.want)
		}
	}
}

// 2^-20 is the first power of two below one in a million.
func TestTwentyCoinsProveAFit(t *testing.T) {
	for keys, want := range map[int]Verdict{18: Ambiguous, 20: Fits} {
		e := evidence{nodes: chash.Nodes("a", "b")}
		for i := range keys {
			e.keys, e.owners = append(e.keys, string(rune('a'+i))), append(e.owners, i%2)
		}
		d := Detection{Checked: keys, Matches: []Match{{Agreed: keys, owners: slices.Clone(e.owners)}}}
		d.judge(&e)
		if d.Verdict != want {
			t.Errorf("%d keys: got %s, want %s", keys, d.Verdict, want)
		}
	}
}
