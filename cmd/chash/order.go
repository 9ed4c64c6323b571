package main

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/input/lines"
)

var digits = regexp.MustCompile(`\d+`)

// doubtOfOrder returns a warning if the nodes of a node file are numbered, and l
// places keys by an order that is not that of their numbers. Otherwise it returns "".
func (p placement) doubtOfOrder(l chash.Locator) string {
	stem := strings.TrimRight(p.nodes[0].Name, "0123456789")
	isOther := func(n chash.Node) bool { return n.Name == stem || strings.TrimRight(n.Name, "0123456789") != stem }
	byText := func(a, b chash.Node) int { return strings.Compare(a.Name, b.Name) }
	shareStem := !slices.ContainsFunc(p.nodes, isOther) // as 0 and 1 do, or orders-0 and orders-1
	arePartitions := shareStem && strings.EqualFold(p.choice.name, "kafka")

	// Names such as cache2 may be in any order on purpose, but hardly in the one that a sort as text leaves.
	mustBeInOrder := arePartitions || shareStem && stem == "" || slices.IsSortedFunc(p.nodes, byText)
	if p.lines == nil || !mustBeInOrder {
		return ""
	}
	doubt := func(i int, what string) string {
		return fmt.Sprintf("%s:%d: %.80q %s", lines.Quote(p.file), p.lines[i], p.nodes[i].Name, what)
	}
	previous := ""
	for i, n := range p.nodes {
		name := padded(n.Name)
		switch {
		case arePartitions && name != padded(stem+strconv.Itoa(i)):
			return doubt(i, fmt.Sprintf("is in the place of partition %d; list every partition in order, from 0", i))
		case name >= previous:
			previous = name
		case p.goesByPosition(l):
			return doubt(i, fmt.Sprintf("comes after %.80q, and %s places keys by the order of the list; "+
				"sort it by number, unless your clients have this order too", p.nodes[i-1].Name, p.choice.name))
		default:
			return ""
		}
	}
	return ""
}

// padded gives each number in a name the same length, so that names compare by their numbers.
func padded(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
}

// goesByPosition reports whether many of l's keys would move if its first node were last.
// A few move on a ring too, from points that two nodes share.
func (p placement) goesByPosition(l chash.Locator) bool {
	const keys = 100
	p.nodes = slices.Concat(p.nodes[1:], p.nodes[:1])
	rotated, err := p.locator()
	if err != nil {
		return false
	}
	plan, err := fleet.PlanChange(l, rotated, fleet.Sample(keys))
	return err == nil && plan.Share > 0.05
}
