package copies

import "slices"

// pack places items of many sizes. A node's priority is its space: its upper bound
// less what it holds, which is negative if it is over.
//
// It gives the items the copies that they lack, and then relieves the nodes that
// hold more than their most. That ends: each move lessens the total by which nodes
// are over, or takes a copy back to a holder and adds nothing to that total.
func (b *board) pack(most []int64) {
	for node, load := range b.loads() {
		b.priority.set(node, most[node]-load)
	}
	for item := range b.items {
		for b.lacksCopies(item) {
			b.open(item)
			node := b.findSpace(anyPriority)
			b.add(node)
			b.addSpace(node, -b.items[item].size)
		}
	}
	for moved := true; moved; {
		moved = false
		for item := range slices.Backward(b.items) {
			moved = b.repack(item) || moved
		}
	}
}

func (b *board) addSpace(node int, space int64) { b.priority.set(node, b.priority.of[node]+space) }

// findSpace returns the open item's first choice on which it fits. Failing that, it is
// the node with the most space, if that is at least need, and otherwise -1.
func (b *board) findSpace(need int64) int {
	if node := b.firstChoice(b.items[b.item].size); node >= 0 {
		return node
	}
	best := -1
	for node := b.nextFrom(0, need); node >= 0; node = b.nextFrom(b.priority.slot[best], b.priority.of[best]+1) {
		best = node
	}
	return best
}

// repack tries to move each copy of an item, and reports whether any moved.
func (b *board) repack(item int) (moved bool) {
	b.open(item)
	size, holders := b.items[item].size, b.items[item].holders
	for _, from := range slices.Backward(b.rows[item]) {
		space := b.priority.of[from]
		if space >= 0 && (len(holders) == 0 || b.isHolder[from]) {
			continue
		}
		to := b.findReplacement(item, from, func() int {
			if holder := b.firstOf(holders, size); holder >= 0 || space >= 0 {
				return holder
			}
			return b.findSpace(max(0, space+size) + 1)
		})
		if to >= 0 {
			b.move(item, from, to)
			b.addSpace(from, size)
			b.addSpace(to, -size)
			moved = true
		}
	}
	return moved
}
