package chash_test

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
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

// BenchmarkWeights sets equal weights against distinct ones, and against one node with 99% of them.
func BenchmarkWeights(b *testing.B) {
	for _, n := range []int{100, 1000} {
		for _, weights := range []string{"equal", "distinct", "giant"} {
			name, nodes := fmt.Sprintf("nodes=%d/weights=%s/work=", n, weights), withWeights(testkit.Nodes(n), weights)
			b.Run(name+"MultiProbe", func(b *testing.B) { lookUp(b, testkit.New(b, chash.MultiProbe{}, nodes)) })
			b.Run(name+"replicas", func(b *testing.B) { rankThree(b, testkit.New(b, chash.MultiProbe{}, nodes)) })
			if weights == "giant" {
				continue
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

// BenchmarkCluster looks keys up among 100 nodes: in the bare locator, and in a
// cluster that is healthy or changes without pause. A change takes CPU and cache
// from a reader even if it never makes it wait, so "beside" has the same changes
// going on in another cluster.
func BenchmarkCluster(b *testing.B) {
	nodes := testkit.Nodes(100)
	for _, s := range subjects {
		b.Run("strategy="+s.name+"/state=bare", func(b *testing.B) { lookUp(b, testkit.New(b, s.with(nil), nodes)) })
		for _, state := range []string{"healthy", "changing", "beside"} {
			b.Run("strategy="+s.name+"/state="+state, func(b *testing.B) {
				c := newCluster(b, s.with(nil), nodes)
				switch state {
				case "changing":
					keepChanging(b, c)
				case "beside":
					keepChanging(b, newCluster(b, s.with(nil), nodes))
				}
				for i := 0; b.Loop(); i++ {
					c.Lookup(benchKey(i))
				}
			})
		}
	}
}

var newcomer = member{Name: "10.9.9.9:11211"}

func keepChanging(b *testing.B, c *chash.Cluster[int]) {
	var done atomic.Bool
	var wg sync.WaitGroup
	wg.Go(func() {
		for !done.Load() {
			if err := errors.Join(c.Add(newcomer), c.Remove(newcomer.Name)); err != nil {
				b.Error(err)
			}
		}
	})
	b.Cleanup(func() { done.Store(true); wg.Wait() })
}

// BenchmarkChange makes a change to 1,000 nodes and undoes it, and reports the time of one.
func BenchmarkChange(b *testing.B) {
	nodes := testkit.Nodes(1000)
	same, middle := members(nodes), nodes[500]
	heavier := chash.Node{Name: middle.Name, Weight: 2}
	for _, s := range subjects {
		c := sync.OnceValue(func() *chash.Cluster[int] { return newCluster(b, s.with(nil), nodes) })
		run := func(change string, doAndUndo func(c *chash.Cluster[int]) (error, error)) {
			b.Run("strategy="+s.name+"/change="+change, func(b *testing.B) {
				c := c()
				for b.Loop() {
					testkit.Must(b, errors.Join(doAndUndo(c)))
				}
				b.ReportMetric(float64(b.Elapsed())/float64(2*b.N), "ns/op")
			})
		}
		run("member", func(c *chash.Cluster[int]) (error, error) { return c.Add(newcomer), c.Remove(newcomer.Name) })
		run("weight", func(c *chash.Cluster[int]) (error, error) { return c.Reweight(heavier), c.Reweight(middle) })
		run("none", func(c *chash.Cluster[int]) (error, error) { return c.Replace(same...), c.Replace(same...) })
		run("set", func(c *chash.Cluster[int]) (error, error) { return c.Set(same), c.Set(same) })
		run("mark", func(c *chash.Cluster[int]) (error, error) {
			return c.MarkDown(middle.Name), c.MarkUp(middle.Name)
		})
	}
}

// BenchmarkFailure looks keys up while some of 1,000 nodes are down.
func BenchmarkFailure(b *testing.B) {
	nodes := testkit.Nodes(1000)
	for _, s := range subjects {
		for _, down := range []int{0, 100, 500, 800, 900, 999} {
			b.Run(fmt.Sprintf("strategy=%s/down=%d", s.name, down), func(b *testing.B) {
				c := newCluster(b, s.with(nil), nodes)
				testkit.Must(b, c.MarkDown(testkit.Names(nodes[:down])...))
				for i := 0; b.Loop(); i++ {
					c.Lookup(benchKey(i))
				}
			})
		}
	}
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

// BenchmarkRouterShared keeps 2,000 requests for even keys in flight, from so many goroutines.
func BenchmarkRouterShared(b *testing.B) {
	for _, goroutines := range []int{1, 16} {
		b.Run(fmt.Sprint("goroutines=", goroutines), func(b *testing.B) {
			r := newRouter(b, newCluster(b, chash.Table{}, testkit.Nodes(100)), 1.25)
			b.ResetTimer()
			var wg sync.WaitGroup
			for g := range goroutines {
				wg.Go(func() {
					leases := make([]chash.Lease[int], 2000/goroutines)
					for i := range b.N / goroutines {
						lease := &leases[i%len(leases)]
						lease.Release()
						*lease, _ = r.Acquire(benchKey(g*testkit.KeyCount/goroutines + i))
					}
				})
			}
			wg.Wait()
		})
	}
}

func reportPeak(b *testing.B, l chash.Locator, keys []string) {
	balance, err := fleet.Measure(l, slices.Values(keys))
	testkit.Must(b, err)
	b.ReportMetric(balance.PeakToAverage, "peak/avg")
}

// BenchmarkClassic places 50,000 keys on 5 servers of 250 points, by FNV and by MD5.
func BenchmarkClassic(b *testing.B) {
	keys := testkit.Keys(50_000)
	for name, s := range map[string]chash.Strategy{"FNV": chash.FNVRing{}, "MD5": chash.FNVRing{Hash: chash.MD5}} {
		b.Run("ring="+name, func(b *testing.B) {
			l := testkit.New(b, s, testkit.Nodes(5))
			for b.Loop() {
				for _, key := range keys {
					l.Locate(key)
				}
			}
			reportPeak(b, l, keys)

			// One list of servers says little, so take the mean of many too.
			const lists = 100
			sum := 0.0
			for nodes := range slices.Chunk(testkit.Nodes(5*lists), 5) {
				balance, err := fleet.Measure(testkit.New(b, s, nodes), slices.Values(keys))
				testkit.Must(b, err)
				sum += balance.PeakToAverage
			}
			b.ReportMetric(sum/lists, "mean-peak/avg")
		})
	}
}

// BenchmarkZoned finds three replicas among 300 nodes, plainly and in three zones.
func BenchmarkZoned(b *testing.B) {
	nodes := testkit.Nodes(300)
	for _, s := range subjects {
		b.Run("strategy="+s.name+"/zones=0", func(b *testing.B) { rankThree(b, testkit.New(b, s.with(nil), nodes)) })
		b.Run("strategy="+s.name+"/zones=3", func(b *testing.B) {
			rankThree(b, testkit.New(b, chash.Zoned(s.with(nil), byHash(3)), nodes))
		})
	}
}

// BenchmarkAssign shares out 65,536 items over 1,000 nodes, and only looks them up.
func BenchmarkAssign(b *testing.B) {
	items := partitions(1 << 16)
	for _, s := range subjects {
		b.Run("strategy="+s.name, func(b *testing.B) {
			l := testkit.New(b, s.with(nil), testkit.Nodes(1000))
			b.Run("factor=none", func(b *testing.B) {
				for b.Loop() {
					for _, item := range items {
						l.Index(item)
					}
				}
			})
			for _, factor := range []float64{1, 1.25} {
				b.Run(fmt.Sprint("factor=", factor), func(b *testing.B) {
					for b.Loop() {
						assign(b, l, items, factor)
					}
				})
			}
		})
	}
}

// BenchmarkThinZones asks a cluster for an owner and for three replicas, as zones fail.
func BenchmarkThinZones(b *testing.B) {
	strategies := []chash.Strategy{chash.MultiProbe{}, chash.Table{}, chash.Ring{}}
	for i, size := range []int{3000, 3000, 3000, 3000, 1000, 10_000, 3000, 3000} {
		nodes := testkit.Nodes(size)
		thin := thinZones(nodes)[i]
		for _, s := range strategies {
			b.Run(fmt.Sprintf("case=%s/strategy=%s", thin.name, reflect.TypeOf(s).Name()), func(b *testing.B) {
				c, dst := newCluster(b, chash.Zoned(s, thin.zone), nodes), make([]member, 0, 3)
				markDown(b, c, thin.isDown)
				b.Run("call=Lookup", func(b *testing.B) {
					for i := 0; b.Loop(); i++ {
						c.Lookup(benchKey(i))
					}
				})
				b.Run("call=Replicas", func(b *testing.B) {
					for i := 0; b.Loop(); i++ {
						c.Replicas(dst, benchKey(i), 3)
					}
				})
			})
		}
	}
}

// BenchmarkSharedTags assigns ten items a node, which all have one of ten hash tags, in three zones.
func BenchmarkSharedTags(b *testing.B) {
	for _, n := range []int{100, 1000, 10_000} {
		b.Run(fmt.Sprint("nodes=", n), func(b *testing.B) {
			l := testkit.New(b, chash.HashTags(chash.Zoned(chash.Ring{}, byHash(3))), testkit.Nodes(n))
			items := tagged(partitions(10*n), 10)
			for b.Loop() {
				assign(b, l, items, 1.25)
			}
		})
	}
}

// BenchmarkPlacement reports balance, and the keys that move in a change over the least
// that must. Its time means nothing.
func BenchmarkPlacement(b *testing.B) {
	for _, n := range []int{10, 100, 1000, 10_000} {
		for _, s := range subjects {
			if n == 10_000 && (s.name == "Rendezvous" || testing.Short()) {
				continue // it would take a quarter of an hour
			}
			b.Run(fmt.Sprintf("nodes=%d/strategy=%s", n, s.name), func(b *testing.B) {
				for b.Loop() {
					reportPlacement(b, s.with(nil), n)
				}
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}

func reportPlacement(b *testing.B, s chash.Strategy, n int) {
	keys, nodes := n<<15, testkit.Nodes(n+1) // so many that sampling adds 1 or 2% to the peak
	if testing.Short() {
		keys = n << 6
	}
	l := testkit.New(b, s, nodes[:n])
	balance, err := fleet.Measure(l, fleet.Sample(keys))
	testkit.Must(b, err)
	idlest := slices.MinFunc(balance.Nodes, func(a, b fleet.Share) int { return a.Keys - b.Keys })
	b.ReportMetric(balance.PeakToAverage, "peak/avg")
	b.ReportMetric(idlest.Share/idlest.Fair, "idlest/avg")
	if n > 1000 {
		return
	}
	var fourFifths []chash.Node
	for five := range slices.Chunk(nodes[:n], 5) {
		fourFifths = slices.Concat(fourFifths, five[:2], five[3:])
	}
	for change, after := range map[string][]chash.Node{
		"join": nodes, "leave": slices.Concat(nodes[:n/2], nodes[n/2+1:n]), "fifth": fourFifths,
	} {
		plan, err := fleet.PlanChange(l, testkit.New(b, s, after), fleet.Sample(keys/8))
		testkit.Must(b, err)
		b.ReportMetric(plan.Share/plan.Least, change+"/least")
	}
}
