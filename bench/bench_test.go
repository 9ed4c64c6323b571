package bench

import (
	"crypto/md5"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/cespare/xxhash/v2"
	"github.com/grafana/ckit/shard"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/testkit"
)

var keys = testkit.Keys(testkit.KeyCount)

type builder func(names []string) (locator, error)

func ours(s chash.Strategy) builder {
	return func(names []string) (locator, error) { return s.New(chash.Nodes(names...)) }
}

// Each peer stands next to its rival, so that both are timed in the same weather.
var libraries = []struct {
	name     string
	build    builder
	maxNodes int
}{
	{"Modulo", ours(chash.Modulo{}), 100_000},
	{"Modulo-CRC32", ours(chash.Modulo{Hash: chash.CRC32}), 100},
	{"gomemcache", newGomemcache, 10_000},
	{"MultiProbe", ours(chash.MultiProbe{}), 100_000},
	{"ckit-multiprobe", newCkit(shard.Multiprobe), 10_000},
	{"Table", ours(chash.Table{}), 10_000},
	{"Maglev", ours(chash.Maglev{}), 100_000},
	{"Ring", ours(chash.Ring{}), 100_000},
	{"FNVRing", ours(chash.FNVRing{}), 100_000},
	{"Ring-CRC32", ours(chash.Ring{Hash: chash.CRC32}), 100},
	{"groupcache", newGroupcache, 10_000},
	{"ckit-ring", newCkit(ckitRing), 10_000},
	{"authzed", newAuthzed, 1000},
	{"Ketama", ours(chash.Ketama{}), 100_000},
	{"serialx", newSerialx, 10_000},
	{"Jump", ours(chash.Jump{}), 100_000},
	{"go-jump", newGoJump, 100_000},
	{"JumpBack", ours(chash.JumpBack{}), 100_000},
	{"Rendezvous", ours(chash.Rendezvous{}), 100_000},
	{"go-rendezvous", newGoRendezvous, 10_000},
	{"compat.Serialx", ours(compat.Serialx{}), 1000},
	{"serialx-one", newPlainSerialx, 1000},
	{"compat.GoZero", ours(compat.GoZero{}), 1000},
	{"go-zero", newGoZero, 1000},
}

var sizes = []int{5, 10, 100, 1000, 10_000, 100_000}

func eachLibrary(b *testing.B, sizes []int, run func(b *testing.B, build func() locator)) {
	for _, n := range sizes {
		names := testkit.Names(testkit.Nodes(n))
		for _, lib := range libraries {
			if n > lib.maxNodes || testing.Short() && n > 100 {
				continue
			}
			b.Run(fmt.Sprintf("nodes=%d/lib=%s", n, lib.name), func(b *testing.B) {
				run(b, func() locator {
					l, err := lib.build(names)
					if err != nil {
						b.Fatal(err)
					}
					return l
				})
			})
		}
	}
}

func lookUp(b *testing.B, l locator) {
	for i := 0; b.Loop(); i++ {
		l.Locate(keys[i&(testkit.KeyCount-1)])
	}
}

func BenchmarkLookup(b *testing.B) {
	eachLibrary(b, sizes, func(b *testing.B, build func() locator) { lookUp(b, build()) })
}

// BenchmarkReplicas finds three nodes for a key, with the libraries that can.
func BenchmarkReplicas(b *testing.B) {
	eachLibrary(b, sizes[:5], func(b *testing.B, build func() locator) {
		switch l := build().(type) {
		case chash.Locator:
			dst := make([]int, 0, 3)
			for i := 0; b.Loop(); i++ {
				l.Rank(dst, keys[i&(testkit.KeyCount-1)], 3)
			}
		case replicator:
			for i := 0; b.Loop(); i++ {
				l.Replicas(keys[i&(testkit.KeyCount-1)])
			}
		default:
			b.SkipNow()
		}
	})
}

// BenchmarkBalance reports the busiest of 1,000 nodes. Its time means nothing.
func BenchmarkBalance(b *testing.B) {
	nodes, each := 1000, 1<<14 // keys for each node
	if testing.Short() {
		nodes, each = 10, 1<<4
	}
	eachLibrary(b, []int{nodes}, func(b *testing.B, build func() locator) {
		l, counts := build(), make(map[string]int)
		for b.Loop() {
			clear(counts)
			for key := range fleet.Sample(nodes * each) {
				counts[l.Locate(key)]++
			}
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(float64(slices.Max(slices.Collect(maps.Values(counts))))/float64(each), "busiest/fair")
	})
}

func BenchmarkBuild(b *testing.B) {
	eachLibrary(b, sizes, func(b *testing.B, build func() locator) {
		held := mem.Held(build)
		for b.Loop() {
			build()
		}
		b.ReportMetric(held, "B-held")
	})
}

// BenchmarkBare is the floor under a lookup: the hash alone, called directly.
func BenchmarkBare(b *testing.B) {
	b.Run("hash=xxhash", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			xxhash.Sum64String(keys[i&(testkit.KeyCount-1)])
		}
	})
	b.Run("hash=md5", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			md5.Sum(mem.Bytes(keys[i&(testkit.KeyCount-1)]))
		}
	})
}
