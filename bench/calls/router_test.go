package calls

import (
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

const routedNodes, inFlight = 100, 2000

func newRouter(b *testing.B, factor float64) *chash.Router[int] {
	r, err := chash.NewRouter(newCluster(b, chash.Table{}, testkit.Nodes(routedNodes)), factor)
	testkit.Must(b, err)
	return r
}

// BenchmarkRouter acquires and releases leases for Zipf keys, and reports the most that a node
// had in flight, over a fair share. A factor of 100 is no bound.
func BenchmarkRouter(b *testing.B) {
	for _, factor := range []float64{routedNodes, 1.25} {
		b.Run(fmt.Sprint("factor=", factor), func(b *testing.B) {
			r, leases := newRouter(b, factor), make([]chash.Lease[int], inFlight)
			zipf := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), 1.1, 1, testkit.KeyCount-1)
			requests := make([]string, 200_000)
			route := func(i int) (node string) {
				lease := &leases[i%inFlight]
				lease.Release()
				*lease, _ = r.Acquire(requests[i%len(requests)])
				return lease.Name
			}
			peak := 0
			for i := range requests {
				requests[i] = key(int(zipf.Uint64()))
				peak = max(peak, r.Load(route(i)))
			}
			for i := 0; b.Loop(); i++ {
				route(i)
			}
			b.ReportMetric(float64(peak)*routedNodes/inFlight, "busiest/fair")
		})
	}
}

// BenchmarkRouterShared routes even keys, from so many goroutines.
func BenchmarkRouterShared(b *testing.B) {
	for _, goroutines := range []int{1, 16} {
		b.Run(fmt.Sprint("goroutines=", goroutines), func(b *testing.B) {
			r := newRouter(b, 1.25)
			b.ResetTimer()
			var wg sync.WaitGroup
			for g := range goroutines {
				wg.Go(func() {
					leases := make([]chash.Lease[int], inFlight/goroutines)
					for i := range b.N / goroutines {
						lease := &leases[i%len(leases)]
						lease.Release()
						*lease, _ = r.Acquire(key(g*testkit.KeyCount/goroutines + i))
					}
				})
			}
			wg.Wait()
		})
	}
}
