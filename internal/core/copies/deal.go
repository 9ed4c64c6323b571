package copies

import "github.com/chash/chash/internal/core/quota"

// even places items of one size, so that the number on each node is within its bounds.
func (b *board) even(bounds quota.Bounds) {
	load := b.loads(func(int) int64 { return 1 })
	dealer{b, quota.New(bounds, load, len(b.rows)*b.zones.copies)}.deal()
	m := newMender(b, load)
	m.mend(bounds.Most)
	m.mend(bounds.Least)
}

// A dealer gives the items the copies that they lack. A node's appeal is its claim.
type dealer struct {
	*board
	quota *quota.Quota
}

// deal lets every item try its nearer choices before any tries its further ones. With
// one copy and no holders, its passes are those of chash.Assign, and the last is idle.
func (d dealer) deal() {
	for node := range d.quota.Load {
		d.appeal.set(node, d.quota.Claim(node))
	}
	d.pass(func(favourites []int) int { return d.firstOf(favourites[:min(1, len(favourites))], d.quota.Need()) })
	d.pass(func(favourites []int) int { return d.firstOf(favourites, d.quota.Need()) })
	for i := range d.ranks {
		d.pass(func([]int) int { return d.firstIn(d.ranks[i:i+1], d.quota.Need()) })
	}
	d.pass(func([]int) int { return d.firstChoice(anyAppeal) })
}

// pass gives each item copies on the nodes that choose returns, until that is -1.
func (d dealer) pass(choose func(favourites []int) int) {
	for item, favourites := range d.favourites {
		for d.lacksCopies(item) {
			d.open(item)
			node := choose(favourites)
			if node < 0 {
				break
			}
			d.add(node)
			d.quota.Add(node)
			d.appeal.set(node, d.quota.Claim(node))
		}
	}
}
