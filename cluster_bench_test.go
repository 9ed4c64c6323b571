package chash_test

import (
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// BenchmarkCluster looks keys up among 100 nodes: in the bare locator, and in a
// cluster that is healthy, has ten nodes down, or is rebuilt without pause. A
// rebuild takes CPU and cache from a reader even if it never makes it wait, so
// "beside" has the same rebuilds going on in another cluster.
func BenchmarkCluster(b *testing.B) {
	nodes := testkit.Nodes(100)
	for _, s := range subjects {
		b.Run("strategy="+s.name+"/state=bare", func(b *testing.B) { lookUp(b, testkit.New(b, s.with(nil), nodes)) })
		for _, state := range []string{"healthy", "down", "rebuilding", "beside"} {
			b.Run("strategy="+s.name+"/state="+state, func(b *testing.B) {
				c := newCluster(b, s.with(nil), nodes)
				switch state {
				case "down":
					testkit.Must(b, c.MarkDown(testkit.Names(nodes[:10])...))
				case "rebuilding":
					keepRebuilding(b, c)
				case "beside":
					keepRebuilding(b, newCluster(b, s.with(nil), nodes))
				}
				for i := 0; b.Loop(); i++ {
					c.Lookup(benchKey(i))
				}
			})
		}
	}
}

func keepRebuilding(b *testing.B, c *chash.Cluster[int]) {
	var done atomic.Bool
	var wg sync.WaitGroup
	wg.Go(func() {
		for !done.Load() {
			if err := c.Replace(c.Members()...); err != nil {
				b.Error(err)
			}
		}
	})
	b.Cleanup(func() { done.Store(true); wg.Wait() })
}

// BenchmarkRouter acquires and releases leases for Zipf keys.
func BenchmarkRouter(b *testing.B) {
	for name, factor := range map[string]float64{"none": unbounded, "1.25": 1.25} {
		b.Run("bound="+name, func(b *testing.B) {
			route, peak := zipfTraffic(b, factor)
			for b.Loop() {
				route()
			}
			b.ReportMetric(peak, "peak/avg")
		})
	}
}
