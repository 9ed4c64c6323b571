package fleet

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/chash/chash"
)

// A Comparison is how one strategy fares on a list of nodes. Its plans list no flows or nodes.
type Comparison struct {
	Balance Balance `json:"balance"`
	Join    Plan    `json:"join"`           // a node like the last one is appended
	Leave   Plan    `json:"leave,omitzero"` // the middle node is removed; zero if it is the only one

	// Err is why the strategy refuses one of the three lists. The rest is then zero.
	Err error `json:"-"`
}

// Compare returns a comparison for each strategy, from one pass over the keys,
// or [ErrNoKeys].
func Compare(strategies []chash.Strategy, nodes []chash.Node, keys iter.Seq[string]) ([]Comparison, error) {
	if len(nodes) == 0 {
		return nil, chash.ErrNoNodes
	}
	lists := [][]chash.Node{nodes, append(slices.Clone(nodes), newcomer(nodes))}
	if middle := (len(nodes) - 1) / 2; len(nodes) > 1 {
		lists = append(lists, slices.Concat(nodes[:middle], nodes[middle+1:]))
	}

	results := make([]Comparison, len(strategies))
	var placers []*placer
	var counters []func([]string)
	var reports []func(effectiveKeys int)
	for i, s := range strategies {
		locators, err := buildEach(s, lists)
		results[i].Err = err
		if err != nil {
			continue
		}
		t := newTally(newPlacer(locators[0]))
		placers, counters = append(placers, t.placer), append(counters, t.add)
		reports = append(reports, func(n int) { results[i].Balance = t.balance(n) })
		for j, changed := range locators[1:] {
			c, plan := newChange(t.placer, newPlacer(changed)), []*Plan{&results[i].Join, &results[i].Leave}[j]
			placers, counters = append(placers, c.to), append(counters, c.add)
			reports = append(reports, func(n int) { *plan = c.plan(n) })
		}
	}
	effectiveKeys, err := feed(keys, placers, counters...)
	if err != nil {
		return nil, err
	}
	for _, report := range reports {
		report(effectiveKeys)
	}
	return results, nil
}

func buildEach(s chash.Strategy, lists [][]chash.Node) (locators []chash.Locator, err error) {
	if s == nil {
		return nil, fmt.Errorf("%w: the strategy is nil", chash.ErrInvalidOption)
	}
	locators = make([]chash.Locator, len(lists))
	for i, nodes := range lists {
		locators[i], err = s.New(nodes)
		if err != nil {
			return nil, fmt.Errorf("%s%w", []string{"", "with one more node: ", "with one node fewer: "}[i], err)
		}
	}
	return locators, nil
}

// newcomer returns a node with a new name that every client profile accepts. It has the
// last node's weight, as far as the total has room for that.
func newcomer(nodes []chash.Node) chash.Node {
	room := math.MaxInt
	for _, n := range nodes {
		room = max(0, room-max(n.Weight, 1))
	}
	weight := min(nodes[len(nodes)-1].Weight, room)
	taken := positions(nodes)
	for i := 1; ; i++ {
		name := fmt.Sprintf("192.0.2.%d:%d", i%256, 11211+i/256)
		if _, ok := taken[name]; !ok {
			return chash.Node{Name: name, Weight: weight}
		}
	}
}
