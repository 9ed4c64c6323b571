package chashtest

import (
	"math"
	"slices"

	"pgregory.net/rapid"
)

func (c *trial) checkOrder() {
	if !c.OrderFree {
		return
	}
	other := c.place(rapid.Permutation(c.nodes).Draw(c.t, "order"))
	if moved, _ := moves(c.placement, other, ""); moved > 0 {
		c.fail("OrderFree", "%.2f%% of the keys move in the order %v", 100*moved, other.nodes)
	}
	for _, key := range c.keys {
		if a, b := c.ranking(key), other.ranking(key); !slices.Equal(a, b) {
			c.fail("OrderFree", "key %q ranks %v, but %v in the order %v", key, a, b, other.nodes)
		}
	}
}

// checkChanges removes a node, which read backwards is adding it, and
// reweights one.
func (c *trial) checkChanges() {
	last := len(c.nodes) - 1
	if last == 0 {
		return
	}
	anyNode := rapid.IntRange(0, last).Draw(c.t, "changed node")
	if c.Failover {
		c.checkFailover(anyNode)
	}
	switch {
	case c.Monotone:
		c.checkMonotone("Monotone", anyNode)
	case c.MonotoneAtEnd:
		c.checkMonotone("MonotoneAtEnd", last)
	}
}

func (c *trial) without(node int) placement {
	return c.place(slices.Delete(slices.Clone(c.nodes), node, node+1))
}

func (c *trial) checkFailover(node int) {
	rest, dead := c.without(node), c.nodes[node].Name
	for _, key := range c.keys {
		want := slices.DeleteFunc(c.ranking(key), func(name string) bool { return name == dead })
		if got := rest.ranking(key); !slices.Equal(got, want) {
			c.fail("Failover", "without %s, key %q ranks %v, want %v", dead, key, got, want)
		}
	}
}

func (c *trial) checkMonotone(promise string, node int) {
	name := c.nodes[node].Name
	changes := []placement{c.without(node)}
	if c.Weighted {
		nodes := slices.Clone(c.nodes)
		nodes[node].Weight = c.drawWeight(c.t)
		changes = append(changes, c.place(nodes))
	}
	for _, after := range changes {
		moved, stray := moves(c.placement, after, name)
		if stray > c.Stray {
			c.fail(promise, "%.2f%% of the keys move between nodes other than %s on changing to %v", 100*stray, name, after.nodes)
		}
		if !c.Balanced {
			continue
		}
		from, to := c.share(name), after.share(name)
		least := math.Abs(from - to)
		if moved > least+c.Stray+c.shareTolerance(c.placement, from)+c.shareTolerance(after, to) {
			c.fail(promise, "%.1f%% of the keys move, where %.1f%% must, on changing to %v", 100*moved, 100*least, after.nodes)
		}
	}
}

// moves returns the share of the sample that changes owner, and the share that
// does so without leaving or reaching the named node.
func moves(before, after placement, name string) (moved, stray float64) {
	for i := range before.owners {
		from, to := before.nodes[before.owners[i]].Name, after.nodes[after.owners[i]].Name
		if from != to {
			moved++
			if from != name && to != name {
				stray++
			}
		}
	}
	keys := float64(len(before.owners))
	return moved / keys, stray / keys
}
