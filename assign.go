package chash

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// Assign shares out a known set of items, such as partitions or tenants, and
// returns each one's position in l.Nodes().
//
// With fair = a node's share of the weight × len(items), the node gets from
// ⌊fair / factor⌋ to ⌈fair × factor⌉ items. A factor of 1 is as even as can be;
// with several items a node, 1.25 moves fewer when the nodes change. Each item goes
// to the first node in its rank that has room, after every item has tried its owner.
//
// The answer is a placement like any other: it is the same in every process and
// release, and depends neither on the order of the items nor on an earlier answer.
// docs/placement.md defines it.
//
// The factor must be finite and at least 1, and there may be 2^26 items, all distinct.
func Assign(l Locator, items []string, factor float64) ([]int, error) {
	if l == nil {
		return nil, fmt.Errorf("%w: the locator is nil", ErrInvalidOption)
	}
	if err := checkFactor(factor); err != nil {
		return nil, err
	}
	nodes, err := nodeset.New(l.Nodes(), math.MaxInt)
	if err != nil {
		return nil, err
	}
	order, err := inOrderOfHash(items)
	if err != nil {
		return nil, err
	}

	q := nodeset.NewQuota(nodes.List, len(items), factor)
	owners := IndexAll(l, make([]int, 0, len(items)), items)
	var left []int
	for _, item := range order {
		if !q.Take(owners[item.Node]) {
			left = append(left, int(item.Node))
		}
	}
	left = placeByRank(l, q, items, left, owners)
	if len(left) > 0 { // their ranks ended early
		everyNode, err := Rendezvous{}.New(nodes.Nodes())
		if err != nil {
			return nil, err
		}
		placeByRank(everyNode, q, items, left, owners)
	}
	return owners, nil
}

func checkFactor(factor float64) error {
	if !(factor >= 1) || math.IsInf(factor, 1) {
		return fmt.Errorf("%w: the load factor is %v, and must be finite and at least 1", ErrInvalidOption, factor)
	}
	return nil
}

// inOrderOfHash sorts the items by the high half of their XXHash, and then by
// their text. The Node of each point is an item's position.
func inOrderOfHash(items []string) (ring.Points, error) {
	if len(items) > ring.MaxPoints {
		return nil, fmt.Errorf("%w: %d items, at most %d", ErrTooLarge, len(items), ring.MaxPoints)
	}
	positions, sums := make([]int, len(items)), make([]uint32, len(items))
	for i, item := range items {
		positions[i], sums[i] = i, uint32(XXHash(item)>>32)
	}
	order := ring.OnePointEach(positions, sums)
	for run := range order.Runs() {
		if len(run) == 1 {
			continue
		}
		slices.SortStableFunc(run, func(a, b ring.Point) int { return strings.Compare(items[a.Node], items[b.Node]) })
		for i, item := range run[1:] {
			if before := run[i].Node; items[before] == items[item.Node] {
				return nil, fmt.Errorf("%w: %q is both item %d and item %d",
					ErrInvalidOption, items[before], before, item.Node)
			}
		}
	}
	return order, nil
}

// placeByRank gives each of some items to the first node in its rank that has
// room, and returns those whose rank has none.
func placeByRank(l Locator, q *nodeset.Quota, items []string, some, owners []int) (left []int) {
	// A full node stays full, so it is as good as down. The ranker is renewed
	// once it has offered enough full nodes to pay for that.
	var open ranker
	budget := 0
	take := func(node int) bool {
		if q.Take(node) {
			return true
		}
		budget--
		return false
	}
	var rank partialRank
	for _, item := range some {
		if budget <= 0 {
			full := q.Full()
			open, budget = without(l, full), len(full)/16+1
		}
		rank.reset()
		owners[item] = rank.find(open, items[item], take)
		if owners[item] < 0 {
			left = append(left, item)
		}
	}
	return left
}
