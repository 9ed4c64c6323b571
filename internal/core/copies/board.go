package copies

import (
	"math"
	"slices"
)

// anyPriority is a need that every node meets.
const anyPriority = math.MinInt64 + 1

// A board holds the copies while they are placed. It works on one item at a time,
// the open one. A node suits it if its row accepts the node, and the node's priority
// is at least the need of the search.
type board struct {
	items  []entry
	rows   [][]int // by item, its nodes in the order in which it got them
	zoning *zoning

	// An item's choices are its favourites, and then the ranks. Without ranks, it may
	// take only its favourites.
	favourites [][]int
	ranks      []*ranks

	priority *priorities
	item     int     // the open item, or -1
	row      openRow // its nodes
	isHolder []bool  // and by node, its holders
}

// newBoard gives each item as many of its holders as the zones allow.
func newBoard(items []entry, z *zoning, favourites [][]int, ranks ...*ranks) *board {
	b := &board{
		items: items, rows: newRows(len(items), z.copies), zoning: z, favourites: favourites, ranks: ranks,
		priority: newPriorities(z.order), item: -1, row: newOpenRow(z), isHolder: make([]bool, len(z.of)),
	}
	for i := range items {
		b.open(i)
		for _, node := range items[i].holders {
			if b.row.accepts(node) {
				b.add(node)
			}
		}
	}
	return b
}

// newRows returns empty rows, each with a capacity of width nodes.
func newRows(count, width int) [][]int {
	rows, all := make([][]int, count), make([]int, count*width)
	for i := range rows {
		rows[i] = all[i*width : i*width : (i+1)*width]
	}
	return rows
}

// loads returns what each node holds.
func (b *board) loads() []int64 {
	loads := make([]int64, len(b.zoning.of))
	for item, row := range b.rows {
		for _, node := range row {
			loads[node] += b.items[item].size
		}
	}
	return loads
}

func (b *board) lacksCopies(item int) bool { return len(b.rows[item]) < b.zoning.copies }

func (b *board) open(item int) {
	if item == b.item {
		return
	}
	if b.item >= 0 {
		for _, node := range b.rows[b.item] {
			b.row.remove(node)
		}
		b.markHolders(false)
	}
	b.item = item
	for _, node := range b.rows[item] {
		b.row.add(node)
	}
	b.markHolders(true)
}

func (b *board) markHolders(mark bool) {
	for _, node := range b.items[b.item].holders {
		b.isHolder[node] = mark
	}
}

// add gives the open item a copy on node.
func (b *board) add(node int) {
	b.rows[b.item] = append(b.rows[b.item], node)
	b.row.add(node)
}

func (b *board) move(item, from, to int) {
	b.open(item)
	i := slices.Index(b.rows[item], from)
	b.rows[item] = slices.Delete(b.rows[item], i, i+1)
	b.row.remove(from)
	b.add(to)
}

// findReplacement opens an item, and returns the node that search finds for its copy on
// from. The search sees the row without that copy, and nothing moves.
func (b *board) findReplacement(item, from int, search func() int) int {
	b.open(item)
	b.row.remove(from)
	b.row.has[from] = true // it frees its zone, but is no choice
	node := search()
	b.row.add(from)
	return node
}

// firstOf returns the first of nodes that suits the open item, or -1. An invented node never suits.
func (b *board) firstOf(nodes []int, need int64) int {
	priority := b.priority.of
	for _, node := range nodes {
		if uint(node) < uint(len(priority)) && priority[node] >= need && b.row.accepts(node) {
			return node
		}
	}
	return -1
}

// someChoice returns a choice that suits the open item, or -1. It asks for no rank.
func (b *board) someChoice(need int64) int {
	if b.ranks == nil {
		return b.firstOf(b.favourites[b.item], need)
	}
	return b.nextFrom(0, need)
}

// nextFrom returns the first node from a slot on that suits the open item, or -1.
// It passes over no more nodes and zones than the item has copies.
func (b *board) nextFrom(slot int, need int64) int {
	for {
		node := b.priority.next(slot, need)
		if node < 0 || b.row.accepts(node) {
			return node
		}
		if zone := b.zoning.of[node]; !b.row.acceptsZone(zone) {
			members := b.zoning.members[zone]
			node = members[len(members)-1]
		}
		slot = b.priority.slot[node] + 1
	}
}

// firstChoice returns the first choice that suits the open item, or -1.
func (b *board) firstChoice(need int64) int { return b.firstIn(b.ranks, need) }

// firstIn is firstChoice with only some of the ranks.
func (b *board) firstIn(ranks []*ranks, need int64) int {
	search := func(nodes []int) int { return b.firstOf(nodes, need) }
	if node := search(b.favourites[b.item]); node >= 0 || ranks == nil {
		return node
	}
	some, reachEveryNode := b.nextFrom(0, need), len(ranks) == len(b.ranks)
	if some < 0 || reachEveryNode && b.nextFrom(b.priority.slot[some]+1, need) < 0 {
		return some // no other suits, so there is no need to find it in a rank
	}
	for _, r := range ranks {
		if node := r.search(b.items[b.item].name, search); node >= 0 {
			return node
		}
	}
	return -1
}
