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
	size     int64 // at least 1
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
	holders, err := findHolders(items, nodes)
	if err != nil {
		return nil, err
	}

	// These are small enough to sort quickly.
	type place struct{ size, byHash int }
	order := make([]place, len(items))
	for i, point := range byHash {
		order[i] = place{max(items[point.Node].Size, 1), i}
	}
	slices.SortFunc(order, func(a, b place) int { return cmp.Or(cmp.Compare(b.size, a.size), a.byHash-b.byHash) })

	entries := make([]entry, len(items))
	for i, p := range order {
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
	room := most
	for _, item := range items {
		if item.Size < 0 {
			return fmt.Errorf("%w: item %q has the negative size %d", nodeset.ErrInvalidOption, item.Name, item.Size)
		}
		room -= int64(max(item.Size, 1))
		if room < 0 {
			return fmt.Errorf("%w: item %q takes the total size past %d, the most for %d copies",
				nodeset.ErrTooLarge, item.Name, most, copies)
		}
	}
	return nil
}

// findHolders returns the positions of each item's holders, without strangers and repeats.
func findHolders(items []Item, nodes nodeset.List) ([][]int, error) {
	positions, err := nodeset.Positions(nodes)
	if err != nil {
		return nil, err
	}
	count := 0
	for _, item := range items {
		count += min(len(item.Holders), len(nodes))
	}
	holders, room := make([][]int, len(items)), make([]int, 0, count)
	lastHeld := slices.Repeat([]int{-1}, len(nodes))
	for i, item := range items {
		for _, name := range item.Holders {
			if node, ok := positions[name]; ok && lastHeld[node] != i {
				room, lastHeld[node] = append(room, node), i
			}
		}
		holders[i], room = room, room[len(room):]
	}
	return holders, nil
}
