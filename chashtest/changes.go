package chashtest

import (
	"math"
	"slices"
)

func (c *trial) checkOrder() {
	if !c.OrderFree {
		return
	}
	other := c.place(c.shuffled)
	if moved, _ := moves(c.placed, other, ""); moved > 0 {
		c.fail("OrderFree", "%.2f%% of the keys move in the order %s", 100*moved, describe(other.nodes))
	}
	for _, key := range c.keys {
		c.checkSameRank(other, key, len(c.nodes))
	}
}

func (c *trial) checkSameRank(other placement, key string, n int) {
	a, b := c.placed.ranking(key, n), other.ranking(key, n)
	if slices.Equal(a, b) {
		return
	}
	i := 0
	for i < min(len(a), len(b)) && a[i] == b[i] {
		i++
	}
	c.fail("OrderFree", "from place %d key %q ranks %s, but %s in the order %s",
		i+1, key, describe(a[i:]), describe(b[i:]), describe(other.nodes))
}

// checkChanges removes a node, which read backwards is adding it, and
// reweights one.
func (c *trial) checkChanges() {
	last := len(c.nodes) - 1
	if last == 0 {
		return
	}
	if c.Failover {
		c.checkFailover(c.changed)
	}
	switch {
	case c.Monotone:
		c.checkMonotone("Monotone", c.changed)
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
		want := slices.DeleteFunc(c.placed.ranking(key, len(c.nodes)), func(name string) bool { return name == dead })
		if got := rest.ranking(key, len(c.nodes)); !slices.Equal(got, want) {
			c.fail("Failover", "without %s, key %q ranks %s, want %s", dead, key, describe(got), describe(want))
		}
	}
}

func (c *trial) checkMonotone(promise string, node int) {
	name := c.nodes[node].Name
	changes := []placement{c.without(node)}
	if c.Weighted {
		nodes := slices.Clone(c.nodes)
		nodes[node].Weight = c.newWeight
		changes = append(changes, c.place(nodes))
	}
	for _, after := range changes {
		moved, stray := moves(c.placed, after, name)
		if stray > c.Stray {
			c.fail(promise, "%.2f%% of the keys move between nodes other than %s on changing to %s, "+
				"and Promises.Stray allows %g%%", 100*stray, name, describe(after.nodes), 100*c.Stray)
		}
		if !c.Balanced {
			continue
		}
		from, to := c.placed.share(name), after.share(name)
		least := math.Abs(from - to)
		if moved > least+c.Stray+c.shareTolerance(c.placed, from)+c.shareTolerance(after, to) {
			c.failByChance(promise, "%.1f%% of the keys move, where %.1f%% must, on changing to %s",
				100*moved, 100*least, describe(after.nodes))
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
