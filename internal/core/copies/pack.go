package copies

import "slices"

// A packer places items of many sizes. A node's appeal is its room: its upper bound
// less what it holds, which is negative if it is over.
type packer struct{ *board }

// pack gives the items the copies that they lack, and then relieves the nodes that
// hold more than their most. That ends: each move lessens the total by which nodes
// are over, or takes a copy back to a holder and adds nothing to that total.
func (b *board) pack(most []int64) {
	p := packer{b}
	for node, load := range b.loads(func(item int) int64 { return b.items[item].size }) {
		b.appeal.set(node, most[node]-load)
	}
	for item := range b.items {
		for b.lacksCopies(item) {
			b.open(item)
			node := p.choose(anyAppeal)
			b.add(node)
			p.gain(node, -b.items[item].size)
		}
	}
	for moved := true; moved; {
		moved = false
		for item := range slices.Backward(b.items) {
			moved = p.improve(item) || moved
		}
	}
}

func (p packer) gain(node int, room int64) { p.appeal.set(node, p.appeal.of[node]+room) }

// choose returns the open item's first choice on which it fits. Failing that, it is
// the node with the most room, if that is at least need, and otherwise -1.
func (p packer) choose(need int64) int {
	if node := p.firstChoice(p.items[p.item].size); node >= 0 {
		return node
	}
	best := -1
	for node := p.nextFrom(0, need); node >= 0; node = p.nextFrom(p.appeal.slot[best], p.appeal.of[best]+1) {
		best = node
	}
	return best
}

// improve tries to move each copy of an item, and reports whether any moved.
func (p packer) improve(item int) (moved bool) {
	p.open(item)
	size, holders := p.items[item].size, p.items[item].holders
	for _, from := range slices.Backward(p.rows[item]) {
		room := p.appeal.of[from]
		if room >= 0 && (len(holders) == 0 || p.isHolder[from]) {
			continue
		}
		to := p.instead(item, from, func() int {
			if holder := p.firstOf(holders, size); holder >= 0 || room >= 0 {
				return holder
			}
			return p.choose(max(0, room+size) + 1)
		})
		if to >= 0 {
			p.move(item, from, to)
			p.gain(from, size)
			p.gain(to, -size)
			moved = true
		}
	}
	return moved
}
