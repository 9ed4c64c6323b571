package calls

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

var newcomer = member{Name: "10.9.9.9:11211"}

func lookUp(b *testing.B, c *cluster) {
	for i := 0; b.Loop(); i++ {
		c.Lookup(key(i))
	}
}

func replicas(b *testing.B, c *cluster) {
	dst := make([]member, 0, 3)
	for i := 0; b.Loop(); i++ {
		c.Replicas(dst, key(i), 3)
	}
}

// eachCall times a lookup, and three replicas, in the cluster that open makes.
func eachCall(b *testing.B, name string, open func(*testing.B) *cluster) {
	b.Run(name+"/call=Lookup", func(b *testing.B) { lookUp(b, open(b)) })
	b.Run(name+"/call=Replicas", func(b *testing.B) { replicas(b, open(b)) })
}

// BenchmarkFailover asks a cluster in which a part of the nodes is down.
func BenchmarkFailover(b *testing.B) {
	eachFleet(b, []int{5, 20, 100, 1000, 10_000}, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		run := func(name string, down int) {
			eachCall(b, "down="+name, func(b *testing.B) *cluster {
				c := newCluster(b, s, nodes)
				testkit.Must(b, c.MarkDown(testkit.Names(nodes[:down])...))
				return c
			})
		}
		for _, percent := range []int{0, 10, 50, 80, 90} {
			run(fmt.Sprint(percent, "%"), len(nodes)*percent/100)
		}
		run("all-but-one", len(nodes)-1)
	})
}

// change makes a change and undoes it, and reports the time of one.
func change(b *testing.B, c *cluster, doAndUndo func(c *cluster) (error, error)) {
	for b.Loop() {
		testkit.Must(b, errors.Join(doAndUndo(c)))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(2*b.N), "ns/op")
}

// BenchmarkMarkDown marks a node down and up. Another stays down, as a healthy
// cluster has nothing to prepare.
func BenchmarkMarkDown(b *testing.B) {
	eachFleet(b, []int{10, 100, 1000, 10_000}, func(b *testing.B, s chash.Strategy, nodes []chash.Node) {
		c, middle := newCluster(b, s, nodes), nodes[len(nodes)/2].Name
		testkit.Must(b, c.MarkDown(nodes[1].Name))
		change(b, c, func(c *cluster) (error, error) { return c.MarkDown(middle), c.MarkUp(middle) })
	})
}

// BenchmarkChange changes a list of 1,000 nodes.
func BenchmarkChange(b *testing.B) {
	nodes := testkit.Nodes(1000)
	same, middle := members(nodes), nodes[500]
	heavier := chash.Node{Name: middle.Name, Weight: 2}
	eachStrategy(b, strategies, func(b *testing.B, s chash.Strategy) {
		run := func(name string, doAndUndo func(c *cluster) (error, error)) {
			b.Run("change="+name, func(b *testing.B) { change(b, newCluster(b, s, nodes), doAndUndo) })
		}
		run("member", func(c *cluster) (error, error) { return c.Add(newcomer), c.Remove(newcomer.Name) })
		run("weight", func(c *cluster) (error, error) { return c.Reweight(heavier), c.Reweight(middle) })
		run("none", func(c *cluster) (error, error) { return c.Replace(same...), c.Replace(same...) })
	})
}

// BenchmarkDuringChanges looks keys up among 100 nodes, while a cluster changes without pause.
// That takes CPU and cache from a reader even if it never makes it wait, so the
// yardstick is the same changes to another cluster.
func BenchmarkDuringChanges(b *testing.B) {
	open := func(b *testing.B) *cluster { return newCluster(b, chash.Table{}, testkit.Nodes(100)) }
	b.Run("to=same", func(b *testing.B) { lookUp(b, keepChanging(b, open(b))) })
	b.Run("to=another", func(b *testing.B) {
		keepChanging(b, open(b))
		lookUp(b, open(b))
	})
}

func keepChanging(b *testing.B, c *cluster) *cluster {
	var done atomic.Bool
	var wg sync.WaitGroup
	wg.Go(func() {
		for !done.Load() {
			if err := errors.Join(c.Add(newcomer), c.Remove(newcomer.Name)); err != nil {
				b.Error(err)
			}
		}
	})
	b.Cleanup(func() {
		done.Store(true)
		wg.Wait()
	})
	return c
}
