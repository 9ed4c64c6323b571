package chash_test

import (
	"fmt"
	"slices"
	"sync"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/testkit"
)

// These benchmarks compare the strategies:
//
//	go test -bench .                        # everything, in about two minutes
//	go test -run '^$' -bench Monotonicity   # one question, without the tests
//	go test -run '^$' -bench //=Ring$       # one strategy
//
// To compare a strategy of your own, or other options, add a line here.
var contenders = []struct {
	name     string
	strategy chash.Strategy
}{
	{"Modulo", chash.Modulo{}},
	{"Ketama", chash.Ketama{}},
	{"FNVRing", chash.FNVRing{}},
	{"Ring", chash.Ring{}},
	{"Jump", chash.Jump{}},
	{"JumpBack", chash.JumpBack{}},
	{"Rendezvous", chash.Rendezvous{}},
	{"Table", chash.Table{}},
	{"Maglev", chash.Maglev{}},
	{"MultiProbe", chash.MultiProbe{}},
}

// BenchmarkBalance gives the keys of the busiest node and of the idlest, over a
// fair share. The ideal is 1, but chance in the keys alone makes 1 to 3% of difference.
func BenchmarkBalance(b *testing.B) {
	const keysPerNode = 1 << 14
	for _, n := range []int{10, 100, 1000} {
		measureEach(b, fmt.Sprint("nodes=", n), func(b *testing.B, s chash.Strategy) metrics {
			busiest, idlest := extremeLoads(b, testkit.New(b, s, testkit.Nodes(n)), n*keysPerNode)
			return metrics{"busiest/fair": busiest, "idlest/fair": idlest}
		})
	}
}

// BenchmarkMonotonicity gives the keys that move when a node joins the end of a list of
// 100, and when the middle one leaves. About 1% must. A move is needless if it is between
// two nodes that the change did not touch, and a monotone strategy makes none.
func BenchmarkMonotonicity(b *testing.B) {
	const keys = 1 << 20
	nodes := testkit.Nodes(101)
	before := nodes[:100]
	for _, change := range []struct {
		name, node string
		after      []chash.Node
	}{
		{"join", nodes[100].Name, nodes},
		{"leave", nodes[50].Name, slices.Concat(before[:50], before[51:])},
	} {
		measureEach(b, "change="+change.name, func(b *testing.B, s chash.Strategy) metrics {
			from, to := testkit.New(b, s, before), testkit.New(b, s, change.after)
			var moved, needless float64
			for move := range fleet.Moves(from, to, fleet.Sample(keys)) {
				moved++
				if move.From != change.node && move.To != change.node {
					needless++
				}
			}
			return metrics{"%moved": 100 * moved / keys, "%needless": 100 * needless / keys}
		})
	}
}

// BenchmarkLookup finds a key's owner.
func BenchmarkLookup(b *testing.B) {
	for _, n := range []int{10, 100, 1000} {
		timeEach(b, n, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
			l := testkit.New(b, s, nodes)
			for i := 0; b.Loop(); i++ {
				l.Locate(benchKey(i))
			}
		})
	}
}

// BenchmarkRank finds a key's three replicas.
func BenchmarkRank(b *testing.B) {
	for _, n := range []int{10, 1000} {
		timeEach(b, n, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
			l, dst := testkit.New(b, s, nodes), make([]int, 0, 3)
			for i := 0; b.Loop(); i++ {
				l.Rank(dst, benchKey(i), 3)
			}
		})
	}
}

// BenchmarkBuild makes a locator, and gives the bytes that it holds.
func BenchmarkBuild(b *testing.B) {
	timeEach(b, 1000, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		build := func() chash.Locator { return testkit.New(b, s, nodes) }
		held := mem.Held(build)
		for b.Loop() {
			build()
		}
		b.ReportMetric(held, "B-held")
	})
}

// BenchmarkFNVAgainstMD5 is the experiment that FNVRing comes from: it places 50,000 keys
// on 5 servers of 250 points. One list says little of balance, so that is a mean of 100.
func BenchmarkFNVAgainstMD5(b *testing.B) {
	const keys, servers, lists = 50_000, 5, 100
	try := func(name string, s chash.Strategy) {
		b.Run("hash="+name, func(b *testing.B) {
			l := testkit.New(b, s, testkit.Nodes(servers))
			for b.Loop() {
				for _, key := range benchKeys[:keys] {
					l.Locate(key)
				}
			}
			sum := 0.0
			for nodes := range slices.Chunk(testkit.Nodes(servers*lists), servers) {
				busiest, _ := extremeLoads(b, testkit.New(b, s, nodes), keys)
				sum += busiest
			}
			b.ReportMetric(sum/lists, "busiest/fair")
		})
	}
	try("FNV", chash.FNVRing{})
	try("MD5", chash.FNVRing{Hash: chash.MD5})
}

// timeEach runs a benchmark for each contender, on n nodes. Its names suit benchstat:
//
//	go test -run '^$' -bench Lookup -count 6 | benchstat -row /nodes -col /strategy -
func timeEach(b *testing.B, n int, run func(*testing.B, chash.Strategy, []chash.Node)) {
	for _, c := range contenders {
		b.Run(fmt.Sprintf("nodes=%d/strategy=%s", n, c.name), func(b *testing.B) {
			run(b, c.strategy, testkit.Nodes(n))
		})
	}
}

// metrics are figures by their units.
type metrics map[string]float64

// measureEach reports figures in place of a time. They are the same in every run,
// so it measures each contender once, whatever -benchtime is.
func measureEach(b *testing.B, name string, measure func(*testing.B, chash.Strategy) metrics) {
	for _, c := range contenders {
		var once sync.Once
		var figures metrics
		b.Run(name+"/strategy="+c.name, func(b *testing.B) {
			once.Do(func() { figures = measure(b, c.strategy) })
			for unit, figure := range figures {
				b.ReportMetric(figure, unit)
			}
			b.ReportMetric(0, "ns/op") // which hides the time
		})
	}
}

// extremeLoads places so many random keys, and returns the largest and the least share over a fair one.
func extremeLoads(b *testing.B, l chash.Locator, keys int) (busiest, idlest float64) {
	balance, err := fleet.Measure(l, fleet.Sample(keys))
	testkit.Must(b, err)
	least := slices.MinFunc(balance.Nodes, func(a, b fleet.Share) int { return a.Keys - b.Keys })
	return balance.PeakToAverage, least.Share / least.Fair
}

var benchKeys = testkit.Keys(testkit.KeyCount)

func benchKey(i int) string { return benchKeys[i&(testkit.KeyCount-1)] }
