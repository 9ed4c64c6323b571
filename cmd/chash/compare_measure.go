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
		s := r.strategy
		if hasSlotMap(s) {
			s = unchanging{s, nodes}
		} else if isFreshCluster(s) {
			c.warnOnce(freshClusters)
		}
		strategies = append(strategies, watched{s, &cmd.input, &c.progress})
	}
	c.progress.begin("building", min(len(nodes)+1, 3)*len(rows), " placements")
	var timed keySample
	results, err := fleet.Compare(strategies, nodes, timed.tap(cmd.input.keys(c)))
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
			r.cost, r.err = measureCost(r.strategy, nodes, timed.keys)
		}
		c.progress.done.Add(1)
	}
	return nil
}

// A watched strategy counts its builds, and allows for -trim-prefix.
type watched struct {
	chash.Strategy
	input    *input
	progress *progress
}

func (s watched) New(nodes []chash.Node) (chash.Locator, error) {
	defer s.progress.done.Add(1)
	l, err := s.Strategy.New(nodes)
	return s.input.trimming(l), err
}

// A cost is what a locator takes on this machine.
type cost struct {
	LookupNanos float64 `json:"lookup_ns,omitempty"`
	Bytes       int     `json:"bytes,omitempty"`
}

// measureCost takes the best of several short runs, as noise only ever adds time.
func measureCost(s chash.Strategy, nodes []chash.Node, keys []string) (c cost, err error) {
	var l chash.Locator
	c.Bytes = int(mem.Held(func() chash.Locator { l, err = s.New(nodes); return l }))
	if err != nil {
		return cost{}, err
	}
	c.LookupNanos = math.Inf(1)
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
		c.LookupNanos = min(c.LookupNanos, float64(time.Since(start))/float64(done))
	}
	return c, nil
}

// A keySample is the first keys of a stream, to time lookups with.
type keySample struct {
	keys  []string
	bytes int
}

func (s *keySample) tap(keys iter.Seq[string]) iter.Seq[string] {
	return func(yield func(string) bool) {
		for key := range keys {
			if len(s.keys) < 1<<16 && s.bytes < 1<<23 {
				s.keys, s.bytes = append(s.keys, strings.Clone(key)), s.bytes+len(key)
			}
			if !yield(key) {
				return
			}
		}
	}
}
