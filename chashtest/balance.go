package chashtest

import (
	"fmt"
	"math"
)

// tolerance returns how far an observed share may lie from the expected one,
// if it is the outcome of so many keys and, unless that is 0, so many arcs of
// a ring. The variances of the two add up. Beside six standard errors there is
// room for six more draws, as small counts have a longer tail than the normal
// distribution. A sound strategy fails about one comparison in 10^8.
func tolerance(share, keys, arcs float64) float64 {
	perDraw := 1 / keys
	if arcs > 0 {
		perDraw += 1 / arcs
	}
	return 6*math.Sqrt(share*(1-share)*perDraw) + 6*perDraw
}

// points returns the size of p's ring or table, or 0 if it has none.
func (c *trial) points(p placement) float64 {
	total := c.Slots
	for _, n := range p.nodes {
		total += n.Weight * c.Points
	}
	return float64(total)
}

func (c *trial) shareTolerance(p placement, share float64) float64 {
	return tolerance(share, float64(len(p.owners)), c.points(p))
}

// failByChance is fail for a share that is beyond its tolerance. A sound ring
// or table gets here too, if the promises do not give its size.
func (c *trial) failByChance(promise, format string, args ...any) {
	abort("%s: %s; nodes %s\nThe shares of a ring or a table vary by chance. To allow for that, "+
		"give its size as Promises.Points or Promises.Slots, which are %d and %d.",
		promise, fmt.Sprintf(format, args...), describe(c.nodes), c.Points, c.Slots)
}

// checkBalance checks the share of each node. In a long list that is too small
// to tell whether the node gets any keys at all, so it also pools the last ones.
func (c *trial) checkBalance() {
	if !c.Balanced {
		return
	}
	owned := make([]float64, len(c.nodes))
	for _, owner := range c.placed.owners {
		owned[owner] += 1 / float64(len(c.placed.owners))
	}
	check := func(who string, got, want float64) {
		if limit := c.shareTolerance(c.placed, want); math.Abs(got-want) > limit {
			c.failByChance("Balanced", "%s %.1f%% of the keys, want %.1f%% ± %.1f", who, 100*got, 100*want, 100*limit)
		}
	}
	firstPooled := len(c.nodes) * 7 / 8
	var pooled, pooledFair float64
	for i, n := range c.nodes {
		fair := c.placed.share(n.Name)
		check(n.Name+" owns", owned[i], fair)
		if i >= firstPooled {
			pooled += owned[i]
			pooledFair += fair
		}
	}
	check(fmt.Sprintf("the last %d nodes own", len(c.nodes)-firstPooled), pooled, pooledFair)
}

// checkInheritance checks where the keys of one dead node go.
func (c *trial) checkInheritance() {
	if !c.Balanced || !c.FullRank || len(c.nodes) < 3 {
		return
	}
	dead := c.changed
	counts, orphans := make([]float64, len(c.nodes)), 0.0
	var rank []int
	for i, key := range sample() {
		if c.placed.owners[i] == dead {
			rank = c.placed.Rank(rank[:0], key, 2)
			counts[rank[1]]++
			orphans++
		}
	}

	// On a ring, each run of the dead node's points goes to one stand-in. Runs
	// differ in length, which doubles the variance.
	lost := c.placed.share(c.nodes[dead].Name)
	runs := c.points(c.placed) * lost * (1 - lost)
	for i, n := range c.nodes {
		got, want := counts[i]/orphans, c.placed.share(n.Name)/(1-lost)
		if limit := tolerance(want, orphans, runs/2); i != dead && math.Abs(got-want) > limit {
			c.failByChance("Balanced", "%s inherits %.1f%% of the keys of %s, want %.1f%% ± %.1f",
				n.Name, 100*got, c.nodes[dead].Name, 100*want, 100*limit)
		}
	}
}
