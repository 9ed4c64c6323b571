package chashtest_test

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/chashtest"
	"github.com/chash/chash/internal/testkit"
)

type promises = chashtest.Promises

// What TestStrategy says before the flags are parsed, as it would in a program.
var soundOutside, brokenOutside error

func TestMain(m *testing.M) {
	soundOutside = chashtest.TestStrategy(chash.JumpBack{}, promises{MonotoneAtEnd: true})
	brokenOutside = chashtest.TestStrategy(chash.Modulo{}, promises{Monotone: true})
	testkit.Main(m)
}

func TestWorksOutsideATest(t *testing.T) {
	if soundOutside != nil || brokenOutside == nil || !strings.Contains(brokenOutside.Error(), "Monotone:") {
		t.Errorf("got %v and %v", soundOutside, brokenOutside)
	}
}

func TestReportsTheSmallestList(t *testing.T) {
	testkit.OnlyLong(t)
	setFlag(t, "rapid.shrinktime", "60s")
	err := chashtest.TestStrategy(chash.Modulo{}, promises{MonotoneAtEnd: true})
	_, list, _ := strings.Cut(fmt.Sprint(err), "; nodes ")
	if strings.Count(list, "{") != 3 { // a key must move between two, when a third leaves
		t.Errorf("want a list of three nodes, and got %v", err)
	}
}

func ExampleTestStrategy() {
	myHash := chash.Murmur3
	promises := chashtest.Promises{Weighted: true, Balanced: true, Monotone: true}
	err := chashtest.TestStrategy(chash.Rendezvous{Hash: myHash}, promises)
	fmt.Println(err) // if not nil, it names the broken promise, and the smallest list that breaks it
	fmt.Println(chashtest.TestStrategy(chash.Modulo{}, promises) != nil)
	// Output:
	// <nil>
	// true
}

func TestAcceptsSoundStrategies(t *testing.T) {
	all := promises{Weighted: true, Balanced: true, Points: 160, Monotone: true, Failover: true, FullRank: true}
	for _, s := range []chash.Strategy{flaw{}, upTo20{}, remembers(strings.Clone)} {
		testkit.Must(t, chashtest.TestStrategy(s, all))
	}
}

// A catch is a strategy, and part of the error that its promises must bring.
type catch struct {
	strategy chash.Strategy
	promises promises
	want     string
}

func setFlag(t *testing.T, name, value string) {
	old := flag.Lookup(name).Value.String()
	t.Cleanup(func() { testkit.Must(t, flag.Set(name, old)) })
	testkit.Must(t, flag.Set(name, value))
}

func checkCatches(t *testing.T, catches map[string]catch) {
	setFlag(t, "rapid.shrinktime", "0s") // how far a case shrinks in a given time is a matter of chance
	for name, c := range catches {
		t.Run(name, func(t *testing.T) {
			err := chashtest.TestStrategy(c.strategy, c.promises)
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want an error with %q", err, c.want)
			}
		})
	}
}

func TestCatchesBrokenPromises(t *testing.T) {
	// The effort that a user gets. These runs end at their first failure.
	setFlag(t, "rapid.checks", map[bool]string{false: "100", true: "500"}[testing.Short()])
	ring := promises{Balanced: true, Points: 160}
	checkCatches(t, map[string]catch{
		"Modulo":                {chash.Modulo{}, promises{Monotone: true}, "Monotone:"},
		"Modulo at the end":     {chash.Modulo{}, promises{MonotoneAtEnd: true}, "MonotoneAtEnd:"},
		"Jump in the middle":    {chash.Jump{}, promises{Monotone: true}, "Monotone:"},
		"Jump in another order": {chash.Jump{}, promises{OrderFree: true}, "keys move in the order"},
		"Maglev without leeway": {chash.Maglev{Slots: 1009}, promises{Monotone: true}, "Monotone:"},
		"a poor hash":           {chash.Ring{Hash: chash.FNV1}, ring, "Balanced:"},
		"too few points":        {chash.Ring{Points: 4}, ring, "Balanced:"},
		"one stand-in for all":  {nextInList, promises{Balanced: true, FullRank: true}, "inherits"},
		"the same on a ring":    {nextInList, promises{Balanced: true, FullRank: true, Points: 160}, "inherits"},
		"no failover":           {nextInList, promises{Failover: true}, "Failover:"},
		"a rank in list order":  {nextInList, promises{OrderFree: true}, "OrderFree: from place"},
		"ties in list order":    {listOrderRing{}, promises{OrderFree: true}, "(2048 in all)"},
		"a bad option":          {chash.Ring{Points: -1}, promises{}, "Points is -1"},
		"no strategy":           {nil, promises{}, "nil"},
		"a bad promise":         {chash.Ring{}, promises{Stray: 2}, "Stray 2"},
		"weights ignored": {
			weighing(func([]chash.Node, int) int { return 1 }), promises{Weighted: true, Balanced: true}, "Balanced:",
		},
		"a first node that is 12% too heavy": { // 7 standard errors, in a list of two
			weighing(func(_ []chash.Node, i int) int { return 100 + 12*max(0, 1-i) }),
			promises{Balanced: true}, "Balanced:",
		},
		"weights that depend on other nodes": {
			weighing(func(nodes []chash.Node, i int) int { return max(nodes[i].Weight, 1) + len(nodes) }),
			promises{Weighted: true, Monotone: true}, "Monotone:",
		},
		"a new weight that reshuffles its node's keys": {flaw{edit: func(nodes []chash.Node) {
			for i := range nodes {
				nodes[i].Name += strconv.Itoa(max(nodes[i].Weight, 1))
			}
		}}, promises{Weighted: true, Balanced: true, Monotone: true}, "must, on changing"},
		"a short rank": {flaw{rank: func(l chash.Locator, dst []int, key string, n int) []int {
			return l.Rank(dst, key, min(n, 2))
		}}, promises{FullRank: true}, "FullRank:"},
		"a rank that is short in a long list": {flaw{rank: func(l chash.Locator, dst []int, key string, n int) []int {
			return l.Rank(dst, key, min(n, 64))
		}}, promises{FullRank: true}, "(70 in all)"},
		"owners in a byte": {
			flaw{index: func(l chash.Locator, key string) int { return int(uint8(l.Index(key))) }},
			ring, "(400 in all)",
		},
		"no keys past the 360th node": {weighing(func(_ []chash.Node, i int) int {
			return max(1, 1000*min(1, 360-i))
		}), ring, "the last 50 nodes"},
	})
}

// A sound strategy fails if its promises claim too much. The error must say which one to change.
func TestPointsToThePromiseThatIsMissing(t *testing.T) {
	setFlag(t, "rapid.checks", "500")
	const size = "Promises.Points or Promises.Slots, which are "
	usual := promises{Weighted: true, Balanced: true, Monotone: true}
	checkCatches(t, map[string]catch{
		"a ring":          {chash.Ketama{}, usual, size + "0 and 0"},
		"a table":         {chash.Table{Slots: 256}, usual, size + "0 and 0"},
		"too many points": {chash.Ring{Points: 4}, promises{Balanced: true, Points: 160}, size + "160 and 0"},
		"too many slots":  {chash.Table{Slots: 64}, promises{Balanced: true, Slots: 9000}, size + "0 and 9000"},
		"stand-ins":       {nextInList, promises{Balanced: true, FullRank: true}, size},
		"strays":          {chash.Maglev{Slots: 1009}, promises{Monotone: true}, "Promises.Stray allows 0%"},
	})
}

func TestCatchesBrokenContracts(t *testing.T) {
	catches := make(map[string]catch)
	for want, f := range map[string]flaw{
		"two locators for one list": neverTheSame(),
		"Nodes gives":               {givesOwnNodes: true},
		"slices were cleared":       {keepsCallersNodes: true},
		"returns memory of its own": ownRank(),
		"goroutines share":          sharedBuffer(),
		"does not give each key":    {index: func(chash.Locator, string) int { return -1 }},
		"keeps a key":               remembers(func(key string) string { return key }),
		"more in dst": {rank: func(l chash.Locator, dst []int, key string, n int) []int {
			if room := dst[len(dst):cap(dst)]; len(room) > 0 && room[0] != 0 {
				return dst
			}
			return l.Rank(dst, key, n)
		}},
		"overwrites what dst holds": {rank: func(l chash.Locator, dst []int, key string, n int) []int {
			defer clear(dst)
			return l.Rank(slices.Clone(dst), key, n)
		}},
		"a key of 65537 bytes": {locate: func(l chash.Locator, key string) string {
			return l.Locate(key[:uint16(len(key))])
		}},
		"a weight of 0 must count": weighing(func(nodes []chash.Node, i int) int { return 1 + 1000*nodes[i].Weight }),
		"], key, -1) is": {rank: func(l chash.Locator, dst []int, key string, n int) []int {
			return l.Rank(dst[:0], key, n)
		}},
		"repeats": {rank: func(l chash.Locator, dst []int, key string, n int) []int {
			return l.Rank(l.Rank(dst, key, 1), key, n)
		}},
		"does not start with Index": {rank: func(l chash.Locator, dst []int, key string, n int) []int {
			return l.Rank(dst, key+"x", n)
		}},
		"IndexAll appends": {indexAll: func(l chash.Locator, dst []int, keys []string) []int {
			return chash.IndexAll(l, dst[:0], keys)
		}},
		"and Locate": {locate: func(l chash.Locator,
			key string) string {
			return l.Locate(strings.ToValidUTF8(key, "?"))
		}},
		"panic": {locate: func(l chash.Locator, key string) string { return l.Locate(key[:1] + key[1:]) }},
	} {
		catches[want] = catch{f, promises{}, want}
	}
	checkCatches(t, catches)
}

func TestCatchesBrokenConstructors(t *testing.T) {
	none := promises{}
	checkCatches(t, map[string]catch{
		"an empty list":       {lenient(chash.ErrNoNodes, nil), none, "must refuse an empty list"},
		"an empty name":       {lenient(chash.ErrInvalidName, nil), none, "must refuse an empty name"},
		"a negative weight":   {lenient(chash.ErrInvalidWeight, nil), none, "must refuse a negative weight"},
		"a repeated name":     {lenient(chash.ErrDuplicateName, nil), none, "must refuse a repeated name"},
		"the same, far apart": {lenient(chash.ErrDuplicateName, noEqualNeighbours), none, "a repeated name"},
		"the same, reweighed": {lenient(chash.ErrDuplicateName, noEqualNodes), none, "a repeated name"},
		"errors of its own":   {builder(unwrappedErrors), none, "with ErrNoNodes"},
		"a panic":             {builder(panicsIfEmpty), none, "with ErrNoNodes, but: panic"},
		"a changed argument":  {builder(reversesItsArgument), none, "changes the caller's list"},
		"a reused locator":    {oneLocator(), none, "when the strategy builds another"},
		"unsteady ranks":      {tailIf(1, everyOtherTime()), none, "two locators for one list"},
		"the same, far down":  {tailIf(5, everyOtherTime()), none, "two locators for one list"},
		"ranks at weight 0":   {tailIf(1, hasZeroWeight), none, "a weight of 0 must count"},
		"no locator": {
			builder(func([]chash.Node) (chash.Locator, error) { return nil, nil }), none, "neither a locator nor",
		},
	})
}
