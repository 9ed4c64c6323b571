package copies

import "github.com/chash/chash/internal/core/quota"

// even places items of one size, so that the number on each node is within its bounds.
func (b *board) even(bounds quota.Bounds) {
	load := b.loads()
	b.deal(quota.New(bounds, load, len(b.rows)*b.zoning.copies))
	m := newMender(b, load)
	m.mend(bounds.Most)
	m.mend(bounds.Least)
}

// deal gives the items the copies that they lack. A node's priority is its claim. Every
// item tries its nearer choices before any tries its further ones. With one copy and no
// holders, the passes are those of chash.Assign, and the last is idle.
func (b *board) deal(q *quota.Quota) {
	for node := range q.Load {
		b.priority.set(node, q.Claim(node))
	}
	b.pass(q, func(favourites []int) int { return b.firstOf(favourites[:min(1, len(favourites))], q.Need()) })
	b.pass(q, func(favourites []int) int { return b.firstOf(favourites, q.Need()) })
	for i := range b.ranks {
		b.pass(q, func([]int) int { return b.firstIn(b.ranks[i:i+1], q.Need()) })
	}
	b.pass(q, func([]int) int { return b.firstChoice(anyPriority) })
}

// pass gives each item copies on the nodes that choose returns, until that is -1.
func (b *board) pass(q *quota.Quota, choose func(favourites []int) int) {
	for item, favourites := range b.favourites {
		for b.lacksCopies(item) {
			b.open(item)
			node := choose(favourites)
			if node < 0 {
				break
			}
			b.add(node)
			q.Add(node)
			b.priority.set(node, q.Claim(node))
		}
	}
}
