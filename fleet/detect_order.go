package fleet

import (
	"slices"
	"sort"
	"strconv"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
)

// tryOrders looks for the order of the nodes, for a strategy that only knows positions.
func (e *evidence) tryOrders(s chash.Strategy, given chash.Locator, best Match) Match {
	// A node holds one position, or else as many in a row as its weight.
	type layout struct {
		positions chash.Locator
		width     func(node int) int
	}
	layouts := []layout{{given, profile.Each(1)}}
	if total := totalWeight(e.nodes); total > float64(len(e.nodes)) && total <= maxPairs {
		units := make([]chash.Node, int(total))
		for i := range units {
			units[i].Name = strconv.Itoa(i)
		}
		if l, err := s.New(units); err == nil {
			layouts = append(layouts, layout{l, func(node int) int { return max(e.nodes[node].Weight, 1) }})
		}
	}
	for _, r := range e.readings {
		for _, layout := range layouts {
			if best.Agreed == len(e.keys) || e.splitsCouples(layout.positions, layout.width, r) {
				continue
			}
			if order := e.likelyOrder(layout.positions, layout.width, r); order != nil {
				best = e.better(best, e.matchInOrder(s, order, r))
			}
		}
	}
	return best
}

// A couple is two keys, by their places in the evidence, that were found on one node.
type couple [2]int

// So many couples are enough to rule out a strategy, and no key is in two.
const enoughCouples = 64

func (e *evidence) findCouples() (couples []couple) {
	single := make(map[int]int) // by node
	for i := 0; i < len(e.owners) && len(couples) < enoughCouples; i++ {
		if other, ok := single[e.owners[i]]; ok {
			couples = append(couples, couple{other, i})
			delete(single, e.owners[i])
		} else {
			single[e.owners[i]] = i
		}
	}
	return couples
}

// splitsCouples is a quick sign that no order can fit. One that explains four keys
// in five keeps most couples together, and this asks only for a quarter.
func (e *evidence) splitsCouples(positions chash.Locator, width func(node int) int, r reading) bool {
	together := 0
	for _, c := range e.couples {
		apart := positions.Index(r.keys[c[0]]) - positions.Index(r.keys[c[1]])
		if max(apart, -apart) < width(e.owners[c[0]]) {
			together++
		}
	}
	return len(e.couples) == enoughCouples && 4*together < enoughCouples
}

// likelyOrder sorts the nodes by the median position of their keys. It returns nil
// if those are scattered.
func (e *evidence) likelyOrder(positions chash.Locator, width func(node int) int, r reading) (order []int) {
	keys := r.keys[:min(len(r.keys), 200+20*len(e.nodes))]
	found := make([][]int, len(e.nodes))
	for i, position := range chash.IndexAll(positions, nil, keys) {
		found[e.owners[i]] = append(found[e.owners[i]], position)
	}
	var seen, unseen []int
	median, near := make([]int, len(e.nodes)), 0
	for node, at := range found {
		if at == nil {
			unseen = append(unseen, node)
			continue
		}
		slices.Sort(at)
		seen, median[node] = append(seen, node), at[len(at)/2]
		near += sort.SearchInts(at, median[node]+width(node)) - sort.SearchInts(at, median[node]-width(node)+1)
	}
	if 4*near < 3*len(keys) {
		return nil
	}
	slices.SortStableFunc(seen, func(a, b int) int { return median[a] - median[b] })
	end := 0
	for _, node := range seen {
		for len(unseen) > 0 && median[node] >= end+width(node) { // a gap
			order, end, unseen = append(order, unseen[0]), end+width(unseen[0]), unseen[1:]
		}
		order, end = append(order, node), end+width(node)
	}
	return append(order, unseen...)
}

func (e *evidence) matchInOrder(s chash.Strategy, order []int, r reading) Match {
	nodes, names := make([]chash.Node, len(order)), make([]string, len(order))
	for i, node := range order {
		nodes[i], names[i] = e.nodes[node], e.nodes[node].Name
	}
	l, err := s.New(nodes)
	if err != nil || slices.IsSorted(order) {
		return Match{}
	}
	m := e.match(l, r, order)
	m.Order = names
	return m
}
