package fleet

import (
	"cmp"
	"slices"
	"strings"
)

// A flowCounter counts the keys of a change by route and by node.
type flowCounter struct {
	change       *change
	routes       map[route]int
	unlisted     int
	lost, gained []int // by position before and after the change
}

func newFlowCounter(c *change) *flowCounter {
	lost, gained := make([]int, len(c.from.nodes)), make([]int, len(c.to.nodes))
	return &flowCounter{change: c, routes: make(map[route]int), lost: lost, gained: gained}
}

func (f *flowCounter) add(keys []string) {
	for _, r := range f.change.moves(keys) {
		f.lost[r.from]++
		f.addRoute(r)
	}
}

// addRoute counts no loss, as the source of a copy may keep its own.
func (f *flowCounter) addRoute(r route) {
	f.gained[r.to]++
	if len(f.routes) < maxFlows || f.routes[r] > 0 {
		f.routes[r]++
	} else {
		f.unlisted++
	}
}

// flows gives each flow its share of total.
func (f *flowCounter) flows(total int) []Flow {
	c, flows := f.change, make([]Flow, 0, len(f.routes))
	for r, keys := range f.routes {
		share := float64(keys) / float64(total)
		flows = append(flows, Flow{c.from.nodes[r.from].Name, c.to.nodes[r.to].Name, keys, share})
	}
	slices.SortFunc(flows, func(a, b Flow) int {
		return cmp.Or(b.Keys-a.Keys, strings.Compare(a.From, b.From), strings.Compare(a.To, b.To))
	})
	return flows
}

func (f *flowCounter) nodes(before []int) (nodes []NodeChange) {
	c, listed := f.change, make([]bool, len(f.gained))
	for i, n := range c.from.nodes {
		nodes = append(nodes, NodeChange{Node: n.Name, Before: before[i], Lost: f.lost[i]})
		if j := c.stays[i]; j >= 0 {
			nodes[i].Gained, listed[j] = f.gained[j], true
		}
	}
	for j, n := range c.to.nodes {
		if !listed[j] {
			nodes = append(nodes, NodeChange{Node: n.Name, Gained: f.gained[j]})
		}
	}
	return nodes
}
