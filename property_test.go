package chash_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/chashtest"
	"github.com/chash/chash/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func consistent(points int) chashtest.Promises {
	return chashtest.Promises{Weighted: true, Balanced: true, FullRank: true,
		Monotone: true, OrderFree: true, Failover: true, Points: points}
}

var (
	balanced = chashtest.Promises{Weighted: true, Balanced: true, FullRank: true}
	atTheEnd = chashtest.Promises{Weighted: true, Balanced: true, FullRank: true, MonotoneAtEnd: true}

	// Maglev's strays are typically 0.1% of the keys, but near 1% in the rare
	// list where two nodes' orders of preference are closely related.
	nearly = chashtest.Promises{Weighted: true, Balanced: true, FullRank: true,
		Monotone: true, Stray: 0.02, OrderFree: true}
)

// A subject is a strategy under test. with(nil) is its zero value.
type subject struct {
	name     string
	with     func(chash.Hash) chash.Strategy
	promises chashtest.Promises
}

var subjects = []subject{
	{"Modulo", func(h chash.Hash) chash.Strategy { return chash.Modulo{Hash: h} }, balanced},
	{"Ketama", func(h chash.Hash) chash.Strategy { return chash.Ketama{Hash: h} }, consistent(160)},
	// Its hash mixes so poorly that 250 points balance like far fewer.
	{"FNVRing", func(h chash.Hash) chash.Strategy { return chash.FNVRing{Hash: h} }, consistent(50)},
	{"Ring", func(h chash.Hash) chash.Strategy { return chash.Ring{Hash: h} }, consistent(160)},
	{"Jump", func(h chash.Hash) chash.Strategy { return chash.Jump{Hash: h} }, atTheEnd},
	{"JumpBack", func(h chash.Hash) chash.Strategy { return chash.JumpBack{Hash: h} }, atTheEnd},
	{"Rendezvous", func(h chash.Hash) chash.Strategy { return chash.Rendezvous{Hash: h} }, consistent(0)},
	{"Table", func(h chash.Hash) chash.Strategy { return chash.Table{Hash: h} }, consistent(0)},
	{"Maglev", func(h chash.Hash) chash.Strategy { return chash.Maglev{Hash: h} }, nearly},
	// Its 128 points balance like 3,840 of a ring's, but weights of up to 5 bring no more.
	{"MultiProbe", func(h chash.Hash) chash.Strategy { return chash.MultiProbe{Hash: h} }, consistent(6 * 128)},
}

func eachSubject(t *testing.T, test func(*testing.T, subject)) {
	for _, s := range subjects {
		t.Run(s.name, func(t *testing.T) { test(t, s) })
	}
}

// TestPromises holds each strategy to its promises on 100 random lists of nodes, or as many
// as -rapid.checks says. It also shows where the promises end. To see both:
//
//	go test -v -run 'TestPromises$'
func TestPromises(t *testing.T) {
	lists := tryLists(t, 100)
	eachSubject(t, func(t *testing.T, s subject) {
		t.Parallel()
		strategy := s.with(nil)
		switch { // smaller tables, as it builds 600 of each
		case s.name == "Table":
			strategy = chash.Table{Slots: 1 << 16}
		case s.name == "Maglev" && !testkit.Long:
			strategy = chash.Maglev{Slots: 65537}
		}
		testkit.Must(t, chashtest.TestStrategy(strategy, s.promises))
		t.Logf("%s is %s: that held on %d lists", s.name, inWords(s.promises), lists)
	})
	t.Run("Modulo is not monotone", func(t *testing.T) { refuteMonotone(t, chash.Modulo{}) })
	t.Run("Jump is not monotone in the middle", func(t *testing.T) { refuteMonotone(t, chash.Jump{}) })
}

// tryLists has rapid try n lists during this test, unless the command line gives
// a number. It returns how many that will be.
func tryLists(t *testing.T, n int) int {
	checks := flag.Lookup("rapid.checks").Value
	usual := checks.String()
	if !slices.ContainsFunc(os.Args, func(arg string) bool { return strings.Contains(arg, "-rapid.checks") }) {
		testkit.Must(t, checks.Set(strconv.Itoa(n)))
		t.Cleanup(func() { testkit.Must(t, checks.Set(usual)) })
	}
	n, err := strconv.Atoi(checks.String())
	testkit.Must(t, err)
	if testing.Short() {
		return n / 5 // as rapid does
	}
	return n
}

func inWords(p chashtest.Promises) string {
	var words []string
	for _, promise := range []struct {
		made  bool
		words string
	}{
		{p.Weighted, "weighted"},
		{p.Balanced, "balanced"},
		{p.Monotone && p.Stray == 0, "monotone"},
		{p.Monotone && p.Stray > 0, fmt.Sprintf("monotone but for %g%% of the keys", 100*p.Stray)},
		{p.MonotoneAtEnd, "monotone at the end of the list"},
		{p.OrderFree, "order-free"},
		{p.FullRank, "fully ranked"},
		{p.Failover, "stable in failover"},
	} {
		if promise.made {
			words = append(words, promise.words)
		}
	}
	return strings.Join(words, ", ")
}

// refuteMonotone finds a key that moves between two other nodes, when the middle one leaves.
func refuteMonotone(t *testing.T, s chash.Strategy) {
	err := chashtest.TestStrategy(s, chashtest.Promises{Monotone: true})
	if !strings.Contains(fmt.Sprint(err), "Monotone:") {
		t.Errorf("want a broken promise, and got %v", err)
	}
	before, after := testkit.New(t, s, chash.Nodes("a", "b", "c")), testkit.New(t, s, chash.Nodes("a", "c"))
	for _, key := range testkit.Keys(100) {
		if from, to := before.Locate(key), after.Locate(key); from != "b" && from != to {
			t.Logf("%T is not monotone: when b leaves [a b c], %q moves from %s to %s", s, key, from, to)
			return
		}
	}
	t.Error("found no counterexample")
}

func TestPromisesWithOptions(t *testing.T) {
	for name, c := range map[string]struct {
		chash.Strategy
		chashtest.Promises
	}{
		"Ring of Murmur3":     {chash.Ring{Hash: chash.Murmur3, Points: 40}, consistent(40)},
		"Rendezvous of CRC32": {chash.Rendezvous{Hash: chash.CRC32}, consistent(0)},
		"Jump of FNV1a":       {chash.Jump{Hash: chash.FNV1a}, atTheEnd},
		"a small Table": {chash.Table{Slots: 1024},
			chashtest.Promises{Weighted: true, Balanced: true, FullRank: true, Monotone: true, Slots: 1024}},
		"MultiProbe of one point": {chash.MultiProbe{Points: 1}, withoutBalance(consistent(0))},
		"tagged Ketama":           {chash.HashTags(chash.Ketama{}), consistent(160)},
		// Random lists hardly ever share a point, so force them to.
		"Ring of 8 bits":       {chash.Ring{Hash: lowBits(8)}, withoutBalance(consistent(0))},
		"Rendezvous of 2 bits": {chash.Rendezvous{Hash: lowBits(2)}, withoutBalance(consistent(0))},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if err := chashtest.TestStrategy(c.Strategy, c.Promises); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestRingFailsTheToleranceOfMultiProbe(t *testing.T) {
	testkit.OnlyLong(t)
	if chashtest.TestStrategy(chash.Ring{}, consistent(6*128)) == nil {
		t.Error("it passes")
	}
}

func withoutBalance(p chashtest.Promises) chashtest.Promises {
	p.Balanced = false
	return p
}

func lowBits(n int) chash.Hash {
	return func(key string) uint64 { return chash.XXHash(key) & (1<<n - 1) }
}

func (s subject) isRing() bool { return s.promises.Points > 0 && s.name != "MultiProbe" }
