package bench

import (
	"crypto/md5"
	"fmt"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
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
	{"Table", ours(chash.Table{}), 10_000},
	{"Maglev", ours(chash.Maglev{}), 100_000},
	{"Ring", ours(chash.Ring{}), 100_000},
	{"FNVRing", ours(chash.FNVRing{}), 100_000},
	{"Ring-CRC32", ours(chash.Ring{Hash: chash.CRC32}), 100},
	{"groupcache", newGroupcache, 10_000},
	{"Ketama", ours(chash.Ketama{}), 100_000},
	{"serialx", newSerialx, 10_000},
	{"Jump", ours(chash.Jump{}), 100_000},
	{"go-jump", newGoJump, 100_000},
	{"JumpBack", ours(chash.JumpBack{}), 100_000},
	{"Rendezvous", ours(chash.Rendezvous{}), 100_000},
	{"go-rendezvous", newGoRendezvous, 10_000},
	{"compat.Serialx", ours(compat.Serialx{}), 1000},
	{"serialx-1", newPlainSerialx, 1000},
	{"compat.GoZero", ours(compat.GoZero{}), 1000},
	{"go-zero", newGoZero, 1000},
}

func eachLibrary(b *testing.B, run func(b *testing.B, build func() locator)) {
	for _, n := range []int{5, 10, 100, 1000, 10_000, 100_000} {
		names := testkit.Names(testkit.Nodes(n))
		for _, lib := range libraries {
			if n > lib.maxNodes {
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
	eachLibrary(b, func(b *testing.B, build func() locator) { lookUp(b, build()) })
}

func BenchmarkBuild(b *testing.B) {
	eachLibrary(b, func(b *testing.B, build func() locator) {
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
