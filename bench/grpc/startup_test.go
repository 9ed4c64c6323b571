//go:build unix

package grpc

import (
	"context"
	"fmt"
	"runtime"
	"runtime/pprof"
	"sync"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/balancer/roundrobin"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"

	"github.com/chash/chash/internal/testkit"
)

// BenchmarkStartUp reports the process's CPU time until all endpoints are ready, and its ratio to
// round_robin's. The policies take turns. The time includes that of the server, which is the same for all.
// With callers, so many calls without a key are made at the start. A profile has the label "policy".
func BenchmarkStartUp(b *testing.B) {
	rivals := []policy{
		{name: roundrobin.Name, builder: balancer.Get(roundrobin.Name), config: `{}`},
		{name: "chash", builder: balancer.Get("chash"), config: `{}`},
		{name: "chash-bounded", builder: balancer.Get("chash"), config: `{"loadFactor": 1.25}`},
	}
	for _, size := range []int{100, 1000} {
		for _, callers := range []int{0, 200} {
			b.Run(fmt.Sprintf("%d/callers=%d", size, callers), func(b *testing.B) {
				spent := make([]time.Duration, len(rivals))
				for b.Loop() {
					for i, p := range rivals {
						pprof.Do(b.Context(), pprof.Labels("policy", p.name), func(context.Context) {
							spent[i] += startUp(b, p, size, callers)
						})
					}
				}
				b.ReportMetric(0, "ns/op")
				for i, p := range rivals {
					b.ReportMetric(spent[i].Seconds()*1000/float64(b.N), p.name+"-cpu-ms")
					if i > 0 {
						b.ReportMetric(float64(spent[i])/float64(spent[0]), p.name+"/"+rivals[0].name)
					}
				}
			})
		}
	}
}

func startUp(b *testing.B, p policy, size, callers int) time.Duration {
	addresses := testkit.Names(testkit.Nodes(size))
	runtime.GC()
	start := cpuTime(b)
	c := open(b, p, addresses)
	defer c.close()
	var calls sync.WaitGroup
	for range callers {
		calls.Go(func() {
			if _, err := healthpb.NewHealthClient(c.conn).Check(b.Context(), nil); err != nil {
				b.Error(err)
			}
		})
	}
	for deadline := time.Now().Add(time.Minute); c.updates.Load() < int64(size); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("%d of %d endpoints are ready", c.updates.Load(), size)
		}
	}
	calls.Wait()
	return cpuTime(b) - start
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	testkit.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
