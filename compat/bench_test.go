package compat_test

import (
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
	"github.com/chash/chash/internal/testkit"
)

var keys = testkit.Keys(testkit.KeyCount)

func eachKey[T string | uint32 | uint64 | ring.Wide](f func(key string) T) func(*testing.B) {
	return func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			f(keys[i&(testkit.KeyCount-1)])
		}
	}
}

// BenchmarkProfile times each profile at 100 nodes: its bare key hash, a lookup,
// and a lookup in a batch of 128. Ring is the yardstick.
func BenchmarkProfile(b *testing.B) {
	b.Run("profile=Ring/by=Locate", eachKey(testkit.New(b, chash.Ring{}, testkit.Nodes(100)).Locate))
	for _, p := range lines() {
		name, l := "profile="+strings.ReplaceAll(string(p), "=", ":"), testkit.New(b, p.strategy(b), testkit.Nodes(100))
		switch l := l.(type) {
		case *profile.Locator[uint32]:
			b.Run(name+"/by=hash", eachKey(l.Sum))
		case *profile.Locator[uint64]:
			b.Run(name+"/by=hash", eachKey(l.Sum))
		case *profile.Locator[ring.Wide]:
			b.Run(name+"/by=hash", eachKey(l.Sum))
		}
		b.Run(name+"/by=Locate", eachKey(l.Locate))
		b.Run(name+"/by=IndexAll", func(b *testing.B) {
			const size = 128
			dst := make([]int, 0, size)
			for i := 0; b.Loop(); i = (i + size) & (testkit.KeyCount - 1) {
				chash.IndexAll(l, dst, keys[i:i+size])
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*size), "ns/key")
		})
	}
}
