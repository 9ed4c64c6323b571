package chash_test

import (
	"fmt"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/testkit"
)

// The names of these benchmarks are key=value pairs, for benchstat to pivot:
//
//	go test -run '^$' -bench Lookup -count 6 | benchstat -row /nodes -col /strategy -

var benchKeys = testkit.Keys(testkit.KeyCount)

func benchKey(i int) string { return benchKeys[i&(testkit.KeyCount-1)] }

func eachSize(b *testing.B, run func(b *testing.B, s chash.Strategy, nodes []chash.Node)) {
	for _, n := range []int{5, 100, 1000, 10_000} {
		for _, s := range subjects {
			b.Run(fmt.Sprintf("nodes=%d/strategy=%s", n, s.name),
				func(b *testing.B) { run(b, s.with(nil), testkit.Nodes(n)) })
		}
	}
}

func lookUp(b *testing.B, l chash.Locator) {
	for i := 0; b.Loop(); i++ {
		l.Locate(benchKey(i))
	}
}

func BenchmarkLookup(b *testing.B) {
	eachSize(b, func(b *testing.B, s chash.Strategy, nodes []chash.Node) { lookUp(b, testkit.New(b, s, nodes)) })
}

func BenchmarkParallel(b *testing.B) {
	eachSize(b, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		l := testkit.New(b, s, nodes)
		b.ResetTimer()
		b.RunParallel(func(pb *testing.PB) {
			for i := 0; pb.Next(); i++ {
				l.Locate(benchKey(i))
			}
		})
	})
}

// BenchmarkMixedLengths looks up keys whose lengths a CPU cannot predict.
func BenchmarkMixedLengths(b *testing.B) {
	keys := testkit.MixedKeys(testkit.KeyCount)
	for _, s := range subjects {
		b.Run("strategy="+s.name, func(b *testing.B) {
			l := testkit.New(b, s.with(nil), testkit.Nodes(100))
			for i := 0; b.Loop(); i++ {
				l.Locate(keys[i&(testkit.KeyCount-1)])
			}
		})
	}
}

func rankThree(b *testing.B, l chash.Locator) {
	dst := make([]int, 0, 3)
	for i := 0; b.Loop(); i++ {
		l.Rank(dst, benchKey(i), 3)
	}
}

// BenchmarkRank finds three replicas.
func BenchmarkRank(b *testing.B) {
	eachSize(b, func(b *testing.B, s chash.Strategy, nodes []chash.Node) { rankThree(b, testkit.New(b, s, nodes)) })
}

func BenchmarkBuild(b *testing.B) {
	eachSize(b, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		build := func() chash.Locator { return testkit.New(b, s, nodes) }
		held := mem.Held(build)
		for b.Loop() {
			build()
		}
		b.ReportMetric(held, "B-held")
	})
}

// BenchmarkWeights sets a list whose weights are all distinct against one of equal weights.
func BenchmarkWeights(b *testing.B) {
	for _, n := range []int{100, 1000} {
		for _, weights := range []string{"equal", "distinct"} {
			name, nodes := fmt.Sprintf("nodes=%d/weights=%s/work=", n, weights), testkit.Nodes(n)
			if weights == "distinct" {
				for i := range nodes {
					nodes[i].Weight = i + 1
				}
			}
			b.Run(name+"Rendezvous", func(b *testing.B) { lookUp(b, testkit.New(b, chash.Rendezvous{}, nodes)) })
			b.Run(name+"Table", func(b *testing.B) {
				for b.Loop() {
					testkit.New(b, chash.Table{}, nodes)
				}
			})
		}
	}
}

// BenchmarkIndexHash looks up numbers that are mixed already, among 100 nodes.
func BenchmarkIndexHash(b *testing.B) {
	for _, s := range subjects {
		b.Run("strategy="+s.name, func(b *testing.B) {
			l := testkit.New(b, s.with(nil), testkit.Nodes(100)).(chash.HashLocator)
			for id := uint64(0); b.Loop(); id++ {
				l.IndexHash(hashes.SplitMix(id))
			}
		})
	}
}

// BenchmarkHash times each hash alone, and in a Ring of 100 nodes.
func BenchmarkHash(b *testing.B) {
	for _, h := range hashFuncs {
		b.Run("in=bare/hash="+h.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				h.hash(benchKey(i))
			}
		})
		b.Run("in=Ring/hash="+h.name, func(b *testing.B) {
			l := testkit.New(b, chash.Ring{Hash: h.hash}, testkit.Nodes(100))
			lookUp(b, l)
			reportPeak(b, l, testkit.Keys(1<<20))
		})
	}
}

// BenchmarkBatch sets IndexAll against a loop of Index.
func BenchmarkBatch(b *testing.B) {
	loop := func(l chash.Locator, dst []int, keys []string) []int {
		for _, key := range keys {
			dst = append(dst, l.Index(key))
		}
		return dst
	}
	eachSize(b, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		l := testkit.New(b, s, nodes)
		for _, size := range []int{1, 4, 16, 128} {
			run := func(by string, place func(l chash.Locator, dst []int, keys []string) []int) {
				b.Run(fmt.Sprintf("keys=%d/by=%s", size, by), func(b *testing.B) {
					dst := make([]int, 0, size)
					for i := 0; b.Loop(); i = (i + size) & (testkit.KeyCount - 1) {
						place(l, dst, benchKeys[i:i+size])
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*size), "ns/key")
				})
			}
			run("loop", loop)
			run("IndexAll", chash.IndexAll)
		}
	})
}
