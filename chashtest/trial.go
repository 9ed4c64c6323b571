package chashtest

import (
	"fmt"
	"slices"
	"strconv"
	"sync"

	"pgregory.net/rapid"

	"github.com/chash/chash"
)

// sample is the keys whose owners are counted. They are as alike as real keys,
// which is hard on a poor hash.
var sample = sync.OnceValue(func() []string {
	keys := make([]string, 1<<14)
	for i := range keys {
		keys[i] = []string{"user:", "session:eu-west:", "/img/", ""}[i%4] + strconv.Itoa(i)
	}
	return keys
})

// A placement is a list of nodes with its locator.
type placement struct {
	chash.Locator
	nodes  []chash.Node
	owners []int // of the sample
}

// share returns the part of the total weight that the named node has.
func (p placement) share(name string) float64 {
	var own, total int
	for _, n := range p.nodes {
		total += n.Weight
		if n.Name == name {
			own = n.Weight
		}
	}
	return float64(own) / float64(total)
}

// ranking returns the names in the whole rank of key.
func (p placement) ranking(key string) []string {
	var names []string
	for _, i := range p.Rank(nil, key, len(p.nodes)) {
		names = append(names, p.nodes[i].Name)
	}
	return names
}

// A trial is one random list, and the promises to hold it to.
type trial struct {
	Promises
	placement
	t        *rapid.T
	strategy chash.Strategy
	keys     []string // a few, of any bytes, for the costlier checks
}

func drawTrial(t *rapid.T, s chash.Strategy, p Promises) *trial {
	c := &trial{Promises: p, t: t, strategy: s}
	node := rapid.Custom(func(t *rapid.T) chash.Node {
		// One port is a prefix of another, to catch labels that run together.
		port := rapid.SampledFrom([]int{11211, 1121, 6379}).Draw(t, "port")
		host := rapid.IntRange(1, 1023).Draw(t, "host")
		return chash.Node{Name: fmt.Sprintf("10.0.%d.%d:%d", host/256, host%256, port), Weight: c.drawWeight(t)}
	})
	c.placement = c.place(rapid.SliceOfNDistinct(node, 1, 12, func(n chash.Node) string { return n.Name }).Draw(t, "nodes"))

	key := rapid.OneOf(rapid.String(), rapid.Map(rapid.SliceOfN(rapid.Byte(), 0, 300), func(b []byte) string { return string(b) }))
	c.keys = append(rapid.SliceOfN(key, 8, 16).Draw(t, "keys"), sample()[:24]...)
	return c
}

func (c *trial) drawWeight(t *rapid.T) int {
	if !c.Weighted {
		return 1
	}
	return rapid.IntRange(1, 5).Draw(t, "weight")
}

func (c *trial) place(nodes []chash.Node) placement {
	given := slices.Clone(nodes)
	l, err := c.strategy.New(given)
	if err != nil {
		c.t.Fatalf("contract: New(%v): %v", nodes, err)
	}
	clear(given) // the locator must have its own copy
	owners := chash.IndexAll(l, nil, sample())
	if len(owners) != len(sample()) || slices.Min(owners) < 0 || slices.Max(owners) >= len(nodes) {
		c.t.Fatalf("contract: IndexAll does not give each key a position in %v", nodes)
	}
	return placement{l, nodes, owners}
}

// fail ends the trial.
func (c *trial) fail(promise, format string, args ...any) {
	c.t.Fatalf("%s: %s; nodes %v", promise, fmt.Sprintf(format, args...), c.nodes)
}
