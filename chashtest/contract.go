package chashtest

import (
	"math"
	"slices"

	"github.com/chash/chash"
)

// checkContract checks what every locator owes its caller.
func (c *trial) checkContract() {
	clear(c.Nodes())
	if got := c.Nodes(); !slices.Equal(got, c.nodes) {
		c.fail("contract", "Nodes gives %v after the caller's slices were cleared", got)
	}
	if !slices.Equal(c.place(c.nodes).owners, c.owners) {
		c.fail("contract", "two locators for one list disagree")
	}

	want := []int{-1}
	for _, key := range c.keys {
		owner := c.Index(key)
		if owner < 0 || owner >= len(c.nodes) || c.Locate(key) != c.nodes[owner].Name {
			c.fail("contract", "key %q: Index is %d and Locate %q", key, owner, c.Locate(key))
		}
		c.checkRank(key, owner)
		want = append(want, owner)
	}
	if got := chash.IndexAll(c.Locator, []int{-1}, c.keys); !slices.Equal(got, want) {
		c.fail("contract", "IndexAll appends %v to [-1], but Index gives %v", got, want[1:])
	}
}

func (c *trial) checkRank(key string, owner int) {
	whole := c.Rank(nil, key, math.MaxInt)
	if len(whole) == 0 || whole[0] != owner {
		c.fail("contract", "key %q: Rank %v does not start with Index %d", key, whole, owner)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(whole)))
	if len(distinct) < len(whole) || slices.Min(whole) < 0 || slices.Max(whole) >= len(c.nodes) {
		c.fail("contract", "key %q: Rank %v repeats a node or is out of range", key, whole)
	}
	if c.FullRank && len(whole) < len(c.nodes) {
		c.fail("FullRank", "key %q: Rank is only %v", key, whole)
	}
	for n := -1; n <= len(c.nodes)+1; n++ {
		// What dst holds already must stay, and must not count as taken.
		want := append([]int{owner}, whole[:max(0, min(n, len(whole)))]...)
		if got := c.Rank([]int{owner}, key, n); !slices.Equal(got, want) {
			c.fail("contract", "key %q: Rank([%d], key, %d) is %v, want %v", key, owner, n, got, want)
		}
	}
}
