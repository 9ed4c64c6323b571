package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
)

const maxRows = 20

func (cmd *planCommand) print(c *console, p planReport, after []chash.Node) {
	keys := cmd.input.describe(p.Keys)
	if cmd.input.file == "" {
		keys += fmt.Sprintf(" (standard error %.2f%%)", 100*p.StdErr)
	}
	if p.Copies == 0 {
		c.say(fmt.Sprintf("%.2f%% of the keys move: %s of %s.", 100*p.Share, grouped(p.Moved), keys))
	} else {
		c.say(fmt.Sprintf("%.2f%% of the copies move: %s of the %s of %s.",
			100*p.Share, grouped(p.Moved), count(p.Copies, "copy"), keys))
	}
	c.say(fmt.Sprintf("%.2f%% is the least that a perfectly even placement would move.", 100*p.Least))
	c.say(fmt.Sprintf("%.2f%% are needless moves, between nodes that the change does not touch.",
		p.percent(p.Needless)))
	if names := cmd.replicas.zoneNames(after); names != nil {
		c.say(fmt.Sprintf("The nodes end up in %s: %s.", count(len(names), "zone"), some(names)))
	}
	c.sayRepeats(p.Keys, p.EffectiveKeys)

	names, has := make([]string, len(p.Nodes)), make(map[string]bool)
	for i, n := range p.Nodes {
		names[i], has[n.Node] = n.Node, n.Before+n.Gained > n.Lost
	}
	var idle []string
	for _, n := range after {
		if !has[n.Name] {
			idle = append(idle, n.Name)
		}
	}
	c.sayIdle("After the change", idle)
	if p.Moved > 0 {
		printNodeChanges(c, p, newShortener(names, 42))
		printFlows(c, p, newShortener(names, 25))
	}
}

// percent returns a count as a percentage of all keys, or of all copies if the plan counts those.
func (p planReport) percent(count int) float64 {
	return 100 * float64(count) / float64(cmp.Or(p.Copies, p.Keys))
}

func printNodeChanges(c *console, p planReport, names shortener) {
	changed := slices.DeleteFunc(slices.Clone(p.Nodes), func(n fleet.NodeChange) bool { return n.Gained+n.Lost == 0 })
	slices.SortStableFunc(changed, func(a, b fleet.NodeChange) int { return b.Gained + b.Lost - a.Gained - a.Lost })
	fmt.Fprintf(c.stdout, "\n%s   before   gained     lost    after\n", names.pad("node"))
	for _, n := range changed[:min(len(changed), maxRows)] {
		fmt.Fprintf(c.stdout, "%s  %6.2f%%  %6.2f%%  %6.2f%%  %6.2f%%\n", names.cell(n.Node),
			p.percent(n.Before), p.percent(n.Gained), p.percent(n.Lost), p.percent(n.Before+n.Gained-n.Lost))
	}
	if rest := len(changed) - maxRows; rest > 0 {
		fmt.Fprintf(c.stdout, "and %s with less; -json lists all\n", count(rest, "node"))
	}
}

func printFlows(c *console, p planReport, names shortener) {
	fmt.Fprintf(c.stdout, "\n%s  %s    share\n", names.pad("from"), names.pad("to"))
	for _, f := range p.Flows[:min(len(p.Flows), maxRows)] {
		fmt.Fprintf(c.stdout, "%s  %s  %6.2f%%  %s\n",
			names.cell(f.From), names.cell(f.To), 100*f.Share, bar(f.Share/p.Flows[0].Share))
	}
	if rest := len(p.Flows) - maxRows; rest > 0 {
		fmt.Fprintf(c.stdout, "and %s; -json lists them\n", count(rest, "smaller flow"))
	}
	if p.Unlisted > 0 {
		unit := "key"
		if p.Copies > 0 {
			unit = "copy"
		}
		c.say(fmt.Sprintf("Only the first %s are counted. Another %s move between other nodes.",
			count(len(p.Flows), "flow"), count(p.Unlisted, unit)))
	}
}
