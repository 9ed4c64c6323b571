package chashtest

import (
	"errors"
	"slices"

	"github.com/chash/chash"
)

// checkRefusals spoils the list in each way that New must refuse, one at a time.
func (c *trial) checkRefusals() {
	c.checkRefuses(nil, chash.ErrNoNodes, "an empty list with ErrNoNodes")
	c.checkRefuses([]chash.Node{}, chash.ErrNoNodes, "an empty list with ErrNoNodes")

	last := len(c.nodes) - 1
	for _, i := range []int{0, c.changed, last} {
		with := func(name string, weight int) []chash.Node {
			nodes := slices.Clone(c.nodes)
			nodes[i] = chash.Node{Name: name, Weight: weight}
			return nodes
		}
		c.checkRefuses(with("", 1), chash.ErrInvalidName, "an empty name with ErrInvalidName")
		c.checkRefuses(with(c.nodes[i].Name, -1), chash.ErrInvalidWeight, "a negative weight with ErrInvalidWeight")
		if last == 0 {
			return
		}
		next := c.nodes[(i+1)%len(c.nodes)] // which for the last node is far away
		for _, weight := range []int{next.Weight, 0} {
			c.checkRefuses(with(next.Name, weight), chash.ErrDuplicateName, "a repeated name with ErrDuplicateName")
		}
	}
}

func (c *trial) checkRefuses(nodes []chash.Node, want error, duty string) {
	err := catch(func() {
		if _, err := c.strategy.New(slices.Clone(nodes)); !errors.Is(err, want) {
			abort("its error is %v", err)
		}
	})
	if err != nil {
		abort("contract: New(%s) must refuse %s, but: %w", describe(nodes), duty, err)
	}
}

// checkZeroWeight writes a weight of 1 as 0, for one node and then for all.
func (c *trial) checkZeroWeight() {
	nodes := slices.Clone(c.nodes)
	var ones []int
	for i, n := range nodes {
		if n.Weight == 1 {
			ones = append(ones, i)
		}
	}
	for done, i := range ones {
		nodes[i].Weight = 0
		if (done == 0 || done == len(ones)-1) && !c.samePlacement(c.place(nodes)) {
			c.fail("contract", "a weight of 0 must count as 1, but owners or ranks change in %s", describe(nodes))
		}
	}
}

// checkImmutable builds a locator for another list, which must not touch the first.
func (c *trial) checkImmutable() {
	last := len(c.nodes) - 1
	c.build(c.nodes[last/2 : last])
	sameOwners := slices.Equal(chash.IndexAll(c.placed.Locator, nil, sample()), c.placed.owners)
	if !sameOwners || !slices.Equal(c.placed.Nodes(), c.nodes) {
		c.fail("contract", "a locator changes with use, or when the strategy builds another")
	}
}
