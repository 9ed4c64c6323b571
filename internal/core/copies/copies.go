// Package copies is the machinery of chash.AssignCopies. spec/README.md defines
// its answers, which never change.
//
// The copies lie on a board, in a row for each item, and start on its holders if they
// can. Items of one size are then dealt out (deal.go), and the bounds mended with the
// fewest moves (mend.go). Items of many sizes are packed (pack.go). Choosing the leaders
// is the first problem again, with one copy that must go to one of the item's nodes.
package copies

import (
	"fmt"
	"slices"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/quota"
)

// A Request is all that decides an answer.
type Request struct {
	Nodes     nodeset.List
	Locator   core.Ranker
	EveryNode core.Ranker // for items whose rank ends early
	Items     []Item
	Copies    int
	Factor    float64 // finite, and at least 1
}

// Assign returns the nodes of each item, the leader first.
func (r Request) Assign() ([][]int, error) {
	items, err := newEntries(r.Items, r.Nodes, r.Copies)
	if err != nil {
		return nil, err
	}
	zoneOf := make([]int32, len(r.Nodes))
	if z := core.ZonesOf(r.Locator); z != nil {
		zoneOf = z.Of
	}
	if len(zoneOf) != len(r.Nodes) {
		return nil, fmt.Errorf("%w: the locator has %d nodes, but zones for %d",
			nodeset.ErrInvalidOption, len(r.Nodes), len(zoneOf))
	}

	rows := r.place(items, newZoning(r.Nodes, zoneOf, r.Copies))
	if r.Copies > 1 {
		r.chooseLeaders(items, rows)
	}
	answer := make([][]int, len(items))
	for i, item := range items {
		answer[item.position] = rows[i]
	}
	return answer, nil
}

// place returns the nodes of each item, those that are its holders first.
func (r Request) place(items []entry, z *zoning) [][]int {
	own, everyNode := r.ranksOf(r.Locator), r.ranksOf(r.EveryNode)
	favourites, total := newRows(len(items), r.Copies), int64(0)
	for i, item := range items {
		favourites[i] = own.favourites(favourites[i], item.name)
		total += item.size
	}

	b, bounds := newBoard(items, z, favourites, own, everyNode), quota.NewBounds(z.fairShares(r.Nodes), total, r.Factor)
	if total == int64(len(items)) { // they have one size
		b.even(bounds)
	} else {
		b.pack(bounds.Most)
	}
	for i, row := range b.rows {
		moveToFront(row, items[i].holders)
	}
	return b.rows
}

// chooseLeaders moves each item's leader to the front of its row.
func (r Request) chooseLeaders(items []entry, rows [][]int) {
	posts := slices.Repeat([]entry{{size: 1}}, len(items)) // each item's post of leader
	due := slices.Repeat([]quota.Share{{Den: int64(max(1, len(items)*r.Copies))}}, len(r.Nodes))
	for i, row := range rows {
		if holders := items[i].holders; len(holders) > 0 && holders[0] == row[0] {
			posts[i].holders = row[:1]
		}
		for _, node := range row {
			due[node].Num++
		}
	}
	leaders := newBoard(posts, newZoning(r.Nodes, make([]int32, len(r.Nodes)), 1), rows)
	leaders.even(quota.NewBounds(due, int64(len(items)), r.Factor))
	for i, row := range rows {
		moveToFront(row, leaders.rows[i])
	}
}

// moveToFront starts a row with those of some nodes that it has, and keeps the rest in order.
func moveToFront(row, nodes []int) {
	for _, node := range nodes {
		if i := slices.Index(row, node); i >= 0 {
			copy(row[1:], row[:i])
			row[0], row = node, row[1:]
		}
	}
}
