package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chash/chash/fleet"
)

func (cmd *compareCommand) print(c *console, rows []*row, withShares bool) {
	first, w := rows[0].Comparison, c.stdout
	c.say(count(len(first.Balance.Nodes), "node") + ", " + cmd.input.describe(first.Balance.Keys))
	fmt.Fprintln(w, "\nstrategy      peak std dev    join   leave     lookup     memory  loads")
	for _, r := range rows {
		label := r.Strategy
		if length(label) > 10 { // it gets a line of its own
			fmt.Fprint(w, fill("", strings.Fields(label), "  ", ""))
			label = ""
		}
		fmt.Fprintf(w, "%-10s %7.*f %6.1f%% %s %s %7.0f ns %s  %s\n", label,
			decimals(r.Balance.PeakToAverage), r.Balance.PeakToAverage, 100*r.Balance.StdDev,
			moveCell(r.Join, r.Join.Share), moveCell(r.Leave, r.Leave.Share),
			r.LookupNanos, size(r.Bytes), skyline(r.Balance.Nodes))
		if r.Join.Needless+r.Leave.Needless > 0 {
			needless := func(p fleet.Plan) float64 { return float64(p.Needless) / float64(r.Balance.Keys) }
			fmt.Fprintf(w, "%-26s %6.2f%% %s\n", "  needless",
				100*needless(r.Join), moveCell(r.Leave, needless(r.Leave)))
		}
	}
	ideal := slices.MaxFunc(rows, func(a, b *row) int { return a.Join.Keys - b.Join.Keys }) // one with moves, if any
	fmt.Fprintf(w, "(ideal)      1.000 %6.1f%% %s %s\n",
		100*first.Balance.Noise, moveCell(ideal.Join, ideal.Join.Least), moveCell(ideal.Leave, ideal.Leave.Least))
	fmt.Fprintf(w, `
A node's load is its share of the keys over its share of the weight.
peak, std dev: of the loads. The ideal std dev is the error of sampling alone.
join, leave: keys that move when a node is appended, or the middle one removed
(standard error at most %.2f%%). needless: those that move between two other
nodes. The line is left out if there are none.
loads: a bar a node, or the ten most extreme.
`, 50/math.Sqrt(float64(first.Balance.EffectiveKeys)))
	c.sayRepeats(first.Balance.Keys, first.Balance.EffectiveKeys)
	printIdle(c, rows)

	if withShares {
		for _, r := range rows {
			printShares(c, r)
		}
	}
}

// decimals keeps a large load within its column.
func decimals(load float64) int {
	if load >= 1000 {
		return 0
	}
	return 3
}

// printIdle names the nodes that get no keys, once for the strategies that agree on them.
func printIdle(c *console, rows []*row) {
	var lists, strategies [][]string
	for _, r := range rows {
		var idle []string
		for _, s := range r.Balance.Nodes {
			if s.Keys == 0 {
				idle = append(idle, s.Node)
			}
		}
		i := slices.IndexFunc(lists, func(list []string) bool { return slices.Equal(list, idle) })
		if i < 0 {
			i, lists, strategies = len(lists), append(lists, idle), append(strategies, nil)
		}
		strategies[i] = append(strategies[i], r.Strategy)
	}
	for i, idle := range lists {
		c.sayIdle("With "+strings.Join(strategies[i], ", "), idle)
	}
}

// moveCell has a dash for a change that was not tried.
func moveCell(p fleet.Plan, share float64) string {
	if p.Keys == 0 {
		return "      -"
	}
	return fmt.Sprintf("%6.2f%%", 100*share)
}

func size(bytes int) string {
	if bytes < 1<<20 {
		return fmt.Sprintf("%6.1f KiB", float64(bytes)/(1<<10))
	}
	return fmt.Sprintf("%6.1f MiB", float64(bytes)/(1<<20))
}

func load(s fleet.Share) float64 { return s.Share / s.Fair }

// extremes returns at most maxBars shares to draw: of more, the highest and lowest loads.
func extremes(shares []fleet.Share, maxBars int) []fleet.Share {
	if len(shares) <= maxBars {
		return shares
	}
	sorted := slices.SortedStableFunc(slices.Values(shares),
		func(a, b fleet.Share) int { return cmp.Compare(load(b), load(a)) })
	return slices.Delete(sorted, maxBars/2, len(sorted)-maxBars/2)
}

// skyline draws each load as an upright bar: half high if fair, in steps of 5%.
func skyline(shares []fleet.Share) string {
	var bars strings.Builder
	for _, s := range extremes(shares, 10) {
		bars.WriteRune('▁' + rune(max(0, min(7, 3.5+(load(s)-1)*20))))
	}
	return bars.String()
}

func printShares(c *console, r *row) {
	shown, all := extremes(r.Balance.Nodes, maxRows), make([]string, len(r.Balance.Nodes))
	for i, s := range r.Balance.Nodes {
		all[i] = s.Node
	}
	names := newShortener(all, 42)
	widest := slices.MaxFunc(r.Balance.Nodes, func(a, b fleet.Share) int { return a.Keys - b.Keys })
	fmt.Fprintf(c.stdout, "\n%s%s     fair    share\n", goLine("", r.Go), names.pad("node"))
	for _, s := range shown {
		fmt.Fprintf(c.stdout, "%s  %6.2f%%  %6.2f%%  %s\n",
			names.cell(s.Node), 100*s.Fair, 100*s.Share, bar(s.Share/widest.Share))
	}
	if rest := len(all) - len(shown); rest > 0 {
		fmt.Fprintf(c.stdout, "and %s between the highest and the lowest loads; -json lists all\n", count(rest, "node"))
	}
}
