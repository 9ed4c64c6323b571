package main

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/core/mem"
)

// tooSlow says why a strategy that nobody asked for would hold up the others. Large
// weights are meant as ratios, but make huge rings.
func tooSlow(s chash.Strategy, nodes []chash.Node) error {
	const advice = "name it with -strategy to try it anyway, or take multiprobe"
	switch s.(type) {
	case chash.Ring, chash.Ketama, chash.FNVRing:
		total := 0
		for _, n := range nodes {
			total += max(n.Weight, 1)
		}
		if total > max(1<<14, 2*len(nodes)) {
			return fmt.Errorf("a total weight of %s gives it millions of points; %s", grouped(total), advice)
		}
	case chash.Rendezvous:
		if len(nodes) > 1<<15 {
			return fmt.Errorf("it scores all %s nodes for each key; %s", grouped(len(nodes)), advice)
		}
	}
	return nil
}

// measure fills in the rows that have no error yet.
func (cmd *compareCommand) measure(c *console, rows []*row, nodes []chash.Node) error {
	rows = slices.DeleteFunc(slices.Clone(rows), func(r *row) bool { return r.err != nil })
	var strategies []chash.Strategy
	for _, r := range rows {
		if isFreshCluster(r.strategy) {
			c.warnOnce(freshClusters)
		}
		strategies = append(strategies, strategyFunc(func(list []chash.Node) (chash.Locator, error) {
			defer c.progress.done.Add(1)
			if hasSlotMap(r.strategy) { // no other list would do, so its join and leave are dropped below
				list = nodes
			}
			l, err := r.strategy.New(list)
			return cmd.input.trimming(l), err
		}))
	}
	c.progress.begin("building", min(len(nodes)+1, 3)*len(rows), " placements")
	var timed []string
	results, err := fleet.Compare(strategies, nodes, keepingFirst(cmd.input.keys(c), &timed))
	if err := cmd.input.explain(err); err != nil {
		return err
	}
	c.progress.begin("timing", len(rows), " strategies")
	for i, r := range rows {
		r.err = results[i].Err
		if hasSlotMap(r.strategy) {
			results[i].Join, results[i].Leave = fleet.Plan{}, fleet.Plan{}
		}
		if r.err == nil {
			r.Comparison, r.Join = &results[i], results[i].Join
			r.measureCost(nodes, timed)
		}
		c.progress.done.Add(1)
	}
	return nil
}

type strategyFunc func([]chash.Node) (chash.Locator, error)

func (f strategyFunc) New(nodes []chash.Node) (chash.Locator, error) { return f(nodes) }

// measureCost takes the best of several short runs, as noise only ever adds time.
func (r *row) measureCost(nodes []chash.Node, keys []string) {
	var l chash.Locator
	held := mem.Held(func() chash.Locator {
		l, _ = r.strategy.New(nodes) // it has taken these nodes once
		return l
	})
	r.Bytes, r.LookupNanos = int(held), math.Inf(1)
	next := 0
	for range 5 {
		start, done := time.Now(), 0
		for step := 1; done == 0 || time.Since(start) < 4*time.Millisecond; step *= 2 {
			for range step {
				l.Locate(keys[next])
				next++
				if next == len(keys) {
					next = 0
				}
			}
			done += step
		}
		r.LookupNanos = min(r.LookupNanos, float64(time.Since(start))/float64(done))
	}
}

// keepingFirst yields the keys, and appends the first of them to kept, to time lookups with.
func keepingFirst(keys iter.Seq[string], kept *[]string) iter.Seq[string] {
	return func(yield func(string) bool) {
		bytes := 0
		for key := range keys {
			if len(*kept) < 1<<16 && bytes < 1<<23 {
				*kept, bytes = append(*kept, strings.Clone(key)), bytes+len(key)
			}
			if !yield(key) {
				return
			}
		}
	}
}
