package calls

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

func locate(b *testing.B, l chash.Locator, keys []string) {
	for i := 0; b.Loop(); i++ {
		l.Locate(keys[i&(testkit.KeyCount-1)])
	}
}

func rank(b *testing.B, l chash.Locator, replicas int) {
	dst := make([]int, 0, replicas)
	for i := 0; b.Loop(); i++ {
		l.Rank(dst, key(i), replicas)
	}
}

// placeInBatches reports the time of one key.
func placeInBatches(b *testing.B, l chash.Locator, keys []string, size int) {
	dst := make([]int, 0, size)
	for i := 0; b.Loop(); i = (i + size) & (testkit.KeyCount - 1) {
		chash.IndexAll(l, dst, keys[i:i+size])
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*size), "ns/op")
}

func BenchmarkLookup(b *testing.B) {
	eachFleet(b, sizes, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		locate(b, testkit.New(b, s, nodes), keys)
	})
}

func BenchmarkRank(b *testing.B) {
	eachFleet(b, []int{5, 10, 32, 100, 1000, 10_000}, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		for _, n := range []int{2, 3} {
			b.Run(fmt.Sprint("replicas=", n), func(b *testing.B) { rank(b, testkit.New(b, s, nodes), n) })
		}
	})
}

func BenchmarkBuild(b *testing.B) {
	eachFleet(b, []int{10, 100, 1000, 10_000}, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		for b.Loop() {
			testkit.New(b, s, nodes)
		}
	})
}

// BenchmarkBatch gives IndexAll so many keys a call, and reports the time of one.
func BenchmarkBatch(b *testing.B) {
	eachStrategy(b, strategies, func(b *testing.B, s chash.Strategy) {
		eachSize(b, sizes, func(b *testing.B, n int) {
			for _, size := range []int{1, 4, 16, 128} {
				b.Run(fmt.Sprint("keys=", size), func(b *testing.B) {
					placeInBatches(b, testkit.New(b, s, testkit.Nodes(n)), keys, size)
				})
			}
		})
	})
}

// BenchmarkKeys looks up keys of a range of lengths among 100 nodes, singly and 128 at a time.
// A CPU cannot predict a mixed length, and MD5 takes a second block past 55 bytes.
// Libketama stands for the profiles that hash with MD5.
func BenchmarkKeys(b *testing.B) {
	eachStrategy(b, []string{"Ketama", "Libketama", "Jump", "Table"}, func(b *testing.B, s chash.Strategy) {
		for _, bytes := range [][2]int{{8, 8}, {21, 21}, {55, 55}, {18, 24}, {5, 55}, {30, 80}, {56, 56}, {250, 250}} {
			name := fmt.Sprintf("bytes=%d-%d", bytes[0], bytes[1])
			b.Run(name+"/call=Locate", func(b *testing.B) {
				locate(b, testkit.New(b, s, testkit.Nodes(100)), keysBetween(bytes[0], bytes[1]))
			})
			b.Run(name+"/call=IndexAll", func(b *testing.B) {
				placeInBatches(b, testkit.New(b, s, testkit.Nodes(100)), keysBetween(bytes[0], bytes[1]), 128)
			})
		}
	})
}

// keysBetween returns distinct keys of random lengths, of at least 5 bytes.
func keysBetween(shortest, longest int) []string {
	random, keys := rand.New(rand.NewPCG(1, 1)), make([]string, testkit.KeyCount)
	for i := range keys {
		length := shortest + random.IntN(longest-shortest+1)
		keys[i] = fmt.Sprintf("%s%05d", strings.Repeat("k", length-5), i)
	}
	return keys
}
