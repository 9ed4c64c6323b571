package quota

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// InOrder sorts the items by the high half of their XXHash, and then by
// their text. The Node of each point is an item's position.
func InOrder(items []string) (ring.Points, error) {
	if len(items) > ring.MaxPoints {
		return nil, fmt.Errorf("%w: %d items, at most %d", nodeset.ErrTooLarge, len(items), ring.MaxPoints)
	}
	positions, sums := make([]int, len(items)), make([]uint32, len(items))
	for i, item := range items {
		positions[i], sums[i] = i, uint32(hashes.XXHash(item)>>32)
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
					nodeset.ErrInvalidOption, items[before], before, item.Node)
			}
		}
	}
	return order, nil
}

// PlaceByRank gives each of some items to the first node in its rank that has
// room, and returns those whose rank has none.
func (q *Quota) PlaceByRank(l core.Ranker, items []string, some, owners []int) (left []int) {
	// A full node stays full, so it is as good as down. The ranker is renewed
	// once it has offered enough full nodes to pay for that.
	var open core.Ranker
	budget := 0
	take := func(node int) bool {
		if q.Take(node) {
			return true
		}
		budget--
		return false
	}
	// Items with one tag have one rank, so each goes on where the last one stopped.
	byTag := make(map[string]*core.PartialRank)
	var untagged core.PartialRank
	for _, item := range some {
		if budget <= 0 {
			full := q.Full()
			open, budget = core.Without(l, full), len(full)/16+1
		}
		rank := &untagged
		rank.Reset()
		if tag := core.TagOf(l, items[item]); len(tag) < len(items[item]) {
			if byTag[tag] == nil {
				byTag[tag] = new(core.PartialRank)
			}
			rank = byTag[tag]
		}
		owners[item] = rank.Resume(open, core.Key{Text: items[item]}, take)
		if owners[item] < 0 {
			left = append(left, item)
		}
	}
	return left
}
