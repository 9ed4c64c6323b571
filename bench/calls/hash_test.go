package calls

import (
	"slices"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// BenchmarkHash times each hash alone, and in a Ring of 100 nodes, whose balance it gives too.
func BenchmarkHash(b *testing.B) {
	for _, h := range []struct {
		name string
		sum  chash.Hash
	}{
		{"XXHash", chash.XXHash}, {"Seeded", chash.Seeded(1)}, {"Murmur3", chash.Murmur3}, {"MD5", chash.MD5},
		{"CRC32", chash.CRC32}, {"FNV1", chash.FNV1}, {"FNV1a", chash.FNV1a}, {"MixedFNV", chash.MixedFNV},
	} {
		b.Run("hash="+h.name+"/in=bare", func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				h.sum(key(i))
			}
		})
		b.Run("hash="+h.name+"/in=Ring", func(b *testing.B) {
			l := testkit.New(b, chash.Ring{Hash: h.sum}, testkit.Nodes(100))
			locate(b, l, keys)
			balance, err := fleet.Measure(l, slices.Values(testkit.Keys(1<<20)))
			testkit.Must(b, err)
			b.ReportMetric(balance.PeakToAverage, "busiest/fair")
		})
	}
}

// BenchmarkIndexHash looks up numbers that are spread out already, among 100 nodes.
func BenchmarkIndexHash(b *testing.B) {
	const goldenRatio = 0x9e3779b97f4a7c15 // of 2^64
	eachStrategy(b, strategies, func(b *testing.B, s chash.Strategy) {
		l := testkit.New(b, s, testkit.Nodes(100)).(chash.HashLocator)
		for id := uint64(0); b.Loop(); id++ {
			l.IndexHash(id * goldenRatio)
		}
	})
}
