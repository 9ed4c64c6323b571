// Package copies is the machinery of chash.AssignCopies. spec/README.md defines
// its answers, which never change.
//
// The copies lie on a board, where each starts on a holder if it can. Items of one
// size are then dealt out (deal.go), and the bounds mended with the fewest moves
// (mend.go). Items of many sizes are packed (pack.go). Choosing the leaders is the
// first problem again, with one copy that must go to one of the item's nodes.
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

	rows := r.place(items, newZones(r.Nodes, zoneOf, r.Copies))
	if r.Copies > 1 {
		r.putLeadersFirst(items, rows)
	}
	answer := make([][]int, len(items))
	for i, item := range items {
		answer[item.position] = rows[i]
	}
	return answer, nil
}

// place returns the nodes of each item, those that are its holders first.
func (r Request) place(items []entry, z *zones) [][]int {
	own := newRanks(r.Locator, len(r.Nodes), len(items), r.Copies)
	everyNode := newRanks(r.EveryNode, len(r.Nodes), len(items), r.Copies)
	favourites, total := newRows(len(items), r.Copies), int64(0)
	for i, item := range items {
		favourites[i] = own.favourites(favourites[i], item.name)
		total += item.size
	}

	b, shares := newBoard(items, z, favourites, own, everyNode), fairShares(r.Nodes, z)
	if len(items) == 0 || items[0].size == items[len(items)-1].size {
		b.even(quota.NewBounds(shares, int64(len(items)), r.Factor))
	} else {
		b.pack(quota.NewBounds(shares, total, r.Factor).Most)
	}
	for i, row := range b.rows {
		putFirst(row, items[i].holders)
	}
	return b.rows
}

func (r Request) putLeadersFirst(items []entry, rows [][]int) {
	posts := make([]entry, len(items))
	due := slices.Repeat([]quota.Share{{Den: int64(max(1, len(items)*r.Copies))}}, len(r.Nodes))
	for i, row := range rows {
		if holders := items[i].holders; len(holders) > 0 && holders[0] == row[0] {
			posts[i].holders = row[:1]
		}
		for _, node := range row {
			due[node].Num++
		}
	}
	leaders := newBoard(posts, newZones(r.Nodes, make([]int32, len(r.Nodes)), 1), rows)
	leaders.even(quota.NewBounds(due, int64(len(items)), r.Factor))
	for i, row := range rows {
		putFirst(row, leaders.rows[i])
	}
}

// putFirst starts a row with those of some nodes that it has, and keeps the rest in order.
func putFirst(row, nodes []int) {
	for _, node := range nodes {
		if i := slices.Index(row, node); i >= 0 {
			copy(row[1:], row[:i])
			row[0], row = node, row[1:]
		}
	}
}
