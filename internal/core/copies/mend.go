package copies

import (
	"iter"
	"slices"
)

// A mender moves copies from nodes that are above a limit to those below it, and
// leaves as many on their holders as any answer can. It is the primal-dual method
// for a flow of least cost, with Dinic's method for each round.
//
// A copy costs its node's price, and 1 more if the node is not one of its holders.
// No copy can ever move to where it costs less, and it moves only to where it costs
// the same. When no chain of such moves leads from a giver to a taker, the price
// rises on all nodes that the givers can reach, which opens new moves.
type mender struct {
	*board
	load, limit []int64
	movesLeft   int64 // from a giver to a taker
	price       []int64
	giverPrice  int64 // only nodes of this price may give; it rises by 1 each round

	level  []int64 // by node, how many moves it is from a giver
	held   [][]int // by node, the items that it may yet pass on
	memory []int   // of held
}

func newMender(b *board, load []int64) *mender {
	nodes := len(load)
	return &mender{
		board: b, load: load, price: make([]int64, nodes),
		level: make([]int64, nodes), held: make([][]int, nodes), memory: make([]int, len(b.rows)*b.zoning.copies),
	}
}

func (m *mender) gives(node int) bool {
	return m.load[node] > m.limit[node] && m.price[node] == m.giverPrice
}

func (m *mender) takes(node int) bool { return m.load[node] < m.limit[node] }

// mend ends when no node is above its limit, or none below it.
func (m *mender) mend(limit []int64) {
	var excess, lack int64
	for node, load := range m.load {
		excess += max(0, load-limit[node])
		lack += max(0, limit[node]-load)
	}
	m.limit, m.movesLeft = limit, min(excess, lack)
	for m.giverPrice = 0; m.movesLeft > 0; m.giverPrice++ {
		m.moveToFavourites()
		for m.movesLeft > 0 && m.findLevels() {
			m.makeChains()
		}
		if m.movesLeft == 0 {
			return
		}
		for node, level := range m.level {
			if level != m.unreached() {
				m.price[node]++
			}
		}
	}
}

// account notes that a giver has one copy less, and a taker one more.
func (m *mender) account(giver, taker int) {
	m.load[giver]--
	m.load[taker]++
	m.movesLeft--
}

// moveToFavourites makes the moves that need no chain and agree with the rank.
func (m *mender) moveToFavourites() {
	for item, favourites := range m.favourites {
		for _, to := range favourites {
			if m.takes(to) {
				m.moveTo(item, to)
			}
		}
	}
}

// moveTo moves the last of an item's copies that a giver can pass to this taker.
func (m *mender) moveTo(item, to int) {
	m.open(item)
	if m.row.has[to] {
		return
	}
	onlyTo := func() int { return m.firstOf([]int{to}, anyPriority) }
	for _, from := range slices.Backward(m.rows[item]) {
		if m.gives(from) && m.cost(from) == m.cost(to) && m.findReplacement(item, from, onlyTo) == to {
			m.move(item, from, to)
			m.account(from, to)
			return
		}
	}
}

// cost returns what a copy of the open item costs on a node.
func (m *mender) cost(node int) int64 {
	if m.isHolder[node] {
		return m.price[node]
	}
	return m.price[node] + 1
}

// unreached is the level of a node to which no chain is known.
func (m *mender) unreached() int64 { return int64(len(m.level)) }

// priorityOf is higher for a lower price, and at one price for a higher level. No move
// saves cost or skips a level, so to ask for enough priority is to ask for just so much.
func (m *mender) priorityOf(price, level int64) int64 { return level - price*(m.unreached()+1) }

func (m *mender) setLevel(node int, level int64) {
	m.level[node] = level
	m.priority.set(node, m.priorityOf(m.price[node], level))
}

// targets yields nodes of a level to which a copy can move at the same cost: the
// item's holders, and then what choose finds. The caller must take each off that level.
func (m *mender) targets(item, from int, level int64, choose func(need int64) int) iter.Seq[int] {
	return func(yield func(int) bool) {
		onLevel := func(node int) bool { return m.level[node] == level }
		if m.ranks == nil && !slices.ContainsFunc(m.favourites[item], onLevel) {
			return // as for most leaders, and opening the item costs more than this
		}
		m.open(item)
		cost := m.cost(from)
		search := func() int {
			if holder := m.firstOf(m.items[item].holders, m.priorityOf(cost, level)); holder >= 0 {
				return holder
			}
			return choose(m.priorityOf(cost-1, level))
		}
		for {
			if to := m.findReplacement(item, from, search); to < 0 || !yield(to) {
				return
			}
		}
	}
}

// findLevels searches breadth first from the givers, and reports whether it met a
// taker. If so, the takers alone are on the last level.
func (m *mender) findLevels() bool {
	m.listItems()
	var queue []int
	for node := range m.level {
		m.setLevel(node, m.unreached())
		if m.gives(node) {
			m.setLevel(node, 0)
			queue = append(queue, node)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		level := m.level[from] + 1
		for _, item := range m.held[from] {
			for to := range m.targets(item, from, m.unreached(), m.someChoice) {
				if m.takes(to) {
					m.endAt(level)
					return true
				}
				m.setLevel(to, level)
				queue = append(queue, to)
			}
		}
	}
	return false
}

// listItems notes what each node holds. It leaves out a copy that costs nothing,
// unless the item has a holder without a copy: nothing else could be as cheap.
func (m *mender) listItems() {
	unused := m.memory
	for node, load := range m.load {
		m.held[node], unused = unused[:0], unused[load:]
	}
	for item, row := range m.rows {
		holders := m.items[item].holders
		anyMayMove := len(holders) == 0
		if !anyMayMove {
			m.open(item)
			anyMayMove = slices.ContainsFunc(holders, func(node int) bool { return !m.row.has[node] })
		}
		for _, node := range row {
			if anyMayMove || m.cost(node) > 0 {
				m.held[node] = append(m.held[node], item)
			}
		}
	}
}

// endAt puts the takers on the last level, and closes the other nodes from there on.
func (m *mender) endAt(last int64) {
	for node, level := range m.level {
		if m.takes(node) {
			m.setLevel(node, last)
		} else if level >= last {
			m.close(node)
		}
	}
}

// close keeps chains from a node: no move leads to level 0.
func (m *mender) close(node int) { m.setLevel(node, 0) }

// makeChains makes every chain of moves that the levels allow.
func (m *mender) makeChains() {
	for _, giver := range m.zoning.order {
		for m.gives(giver) && m.movesLeft > 0 {
			taker := m.passOn(giver)
			if taker < 0 {
				break
			}
			m.account(giver, taker)
			if !m.takes(taker) {
				m.close(taker)
			}
		}
	}
}

// passOn makes the first chain of moves that leads from a node, level by level, to
// a taker. It returns the taker, or -1. A chain may move two copies of one item:
// were the two moves at odds, there would be a shorter chain.
func (m *mender) passOn(from int) (taker int) {
	if m.takes(from) {
		return from
	}
	for ; len(m.held[from]) > 0; m.held[from] = m.held[from][1:] {
		item := m.held[from][0]
		for to := range m.targets(item, from, m.level[from]+1, m.firstChoice) {
			if taker := m.passOn(to); taker >= 0 {
				m.move(item, from, to)
				m.held[from] = m.held[from][1:]
				return taker
			}
		}
	}
	m.close(from)
	return -1
}
