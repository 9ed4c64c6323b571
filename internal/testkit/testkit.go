// Package testkit holds what the tests and benchmarks of several packages share.
package testkit

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"

	"github.com/chash/chash"
)

// Main runs a package's tests with rapid seeded, so that a run can be repeated.
// Pass -rapid.seed=0 for fresh cases.
func Main(m *testing.M) {
	for name, value := range map[string]string{
		"rapid.seed":       "1",
		"rapid.checks":     strconv.Itoa(Size(5, 100)),
		"rapid.nofailfile": "true",
		"rapid.shrinktime": "100ms",
	} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// Size returns how much work a test does: quick by default, and long with -tags long.
func Size(quick, long int) int {
	if Long {
		return long
	}
	return quick
}

// OnlyLong skips a test unless it was built with -tags long.
func OnlyLong(t *testing.T) {
	t.Helper()
	if !Long {
		t.Skip("needs -tags long")
	}
}

// Nodes returns n nodes with addresses for names. They take turns at the
// weights, if any are given.
func Nodes(n int, weights ...int) []chash.Node {
	nodes := make([]chash.Node, n)
	for i := range nodes {
		nodes[i] = chash.Node{Name: fmt.Sprintf("10.%d.%d.%d:11211", i/62500, i/250%250, i%250+1), Weight: 1}
		if len(weights) > 0 {
			nodes[i].Weight = weights[i%len(weights)]
		}
	}
	return nodes
}

// Names returns the name of each node.
func Names(nodes []chash.Node) []string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = n.Name
	}
	return names
}

// KeyCount is how many keys a benchmark cycles through: too many for a branch
// predictor to learn.
const KeyCount = 1 << 16

// Keys returns n distinct keys of 21 bytes, always the same ones.
func Keys(n int) []string {
	random := rand.New(rand.NewPCG(1, 2))
	keys := make([]string, n)
	for i := range keys {
		keys[i] = fmt.Sprintf("user:%05d:%010d", random.IntN(100_000), i)
	}
	return keys
}

// New builds a locator, or ends the test.
func New(tb testing.TB, s chash.Strategy, nodes []chash.Node) chash.Locator {
	tb.Helper()
	l, err := s.New(nodes)
	Must(tb, err)
	return l
}

// Must ends the test if there is an error.
func Must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// NoAllocs fails the test if f allocates. It proves nothing under the race
// detector, which makes sync.Pool forget, so there it only runs f.
func NoAllocs(tb testing.TB, what string, f func()) {
	tb.Helper()
	if n := testing.AllocsPerRun(20, f); n != 0 && !race {
		tb.Errorf("%s: %v allocations, want none", what, n)
	}
}
