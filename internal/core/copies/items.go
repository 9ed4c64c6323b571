package copies

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/quota"
	"github.com/chash/chash/internal/core/ring"
)

// An Item is a chash.Item.
type Item struct {
	Name    string
	Size    int
	Holders []string
}

// An entry is an item that has been checked.
type entry struct {
	name     string
	size     int64 // at least 1, and just 1 if all items have one size
	holders  []int // distinct nodes
	position int   // in the caller's list
}

// newEntries returns the items in the order in which they choose, or what is wrong with them.
func newEntries(items []Item, nodes nodeset.List, copies int) ([]entry, error) {
	if err := check(items, len(nodes), copies); err != nil {
		return nil, err
	}
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.Name
	}
	byHash, err := quota.InOrder(names)
	if err != nil {
		return nil, err
	}

	// These are quicker to sort than entries.
	type sortKey struct{ size, byHash int }
	order := make([]sortKey, len(items))
	for i, point := range byHash {
		order[i] = sortKey{max(items[point.Node].Size, 1), i}
	}
	slices.SortFunc(order, func(a, b sortKey) int { return cmp.Or(cmp.Compare(b.size, a.size), a.byHash-b.byHash) })

	oneSize := len(order) == 0 || order[0].size == order[len(order)-1].size
	entries, holders := make([]entry, len(items)), findHolders(items, nodes)
	for i, p := range order {
		if oneSize {
			p.size = 1
		}
		position := int(byHash[p.byHash].Node)
		entries[i] = entry{names[position], int64(p.size), holders[position], position}
	}
	return entries, nil
}

func check(items []Item, nodes, copies int) error {
	if copies < 1 || copies > nodes {
		return fmt.Errorf("%w: %d copies on %d nodes; an item needs at least one, and each on another node",
			nodeset.ErrInvalidOption, copies, nodes)
	}
	if len(items) > ring.MaxPoints/copies {
		return fmt.Errorf("%w: %d items × %d copies, at most %d in all",
			nodeset.ErrTooLarge, len(items), copies, ring.MaxPoints)
	}
	most := math.MaxInt64 / int64(copies)
	left := most
	for _, item := range items {
		if item.Size < 0 {
			return fmt.Errorf("%w: item %q has the negative size %d", nodeset.ErrInvalidOption, item.Name, item.Size)
		}
		left -= int64(max(item.Size, 1))
		if left < 0 {
			return fmt.Errorf("%w: item %q takes the total size past %d, the most for %d copies",
				nodeset.ErrTooLarge, item.Name, most, copies)
		}
	}
	return nil
}

// findHolders returns the positions of each item's holders, without strangers and repeats.
func findHolders(items []Item, nodes nodeset.List) [][]int {
	positions, _ := nodeset.Positions(nodes) // a List is valid
	count := 0
	for _, item := range items {
		count += min(len(item.Holders), len(nodes))
	}
	holders, unused := make([][]int, len(items)), make([]int, 0, count)
	lastHeld := slices.Repeat([]int{-1}, len(nodes))
	for i, item := range items {
		for _, name := range item.Holders {
			if node, ok := positions[name]; ok && lastHeld[node] != i {
				unused, lastHeld[node] = append(unused, node), i
			}
		}
		holders[i], unused = unused, unused[len(unused):]
	}
	return holders
}
