package copies_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// A plainBoard follows the definition in spec/README.md, step by step.
type plainBoard struct {
	*rules
	order, nodeOrder []int
	held             [][]int   // by item, its holders
	passes           [][][]int // by item, the nodes that it tries in each pass
	rows             [][]int
}

func plainCopies(tb testing.TB, u *rules) [][]int {
	l, everyNode := u.locator(tb), testkit.New(tb, chash.Rendezvous{}, u.nodes)
	b := newPlainBoard(u, func(item int) [][]int {
		name := u.items[item].Name
		return [][]int{
			l.Rank(nil, name, 1), l.Rank(nil, name, u.copies),
			l.Rank(nil, name, math.MaxInt), everyNode.Rank(nil, name, math.MaxInt),
		}
	})
	if u.manySizes {
		b.pack()
	} else {
		b.even()
	}
	for item, row := range b.rows {
		b.rows[item] = plainPutFirst(row, b.held[item])
	}

	leaders := u.forLeaders(b.rows)
	for item, row := range b.rows {
		if !slices.Equal(leaders.holders(item), row[:1]) {
			leaders.items[item].Holders = nil
		}
	}
	posts := newPlainBoard(leaders, func(item int) [][]int { return [][]int{b.rows[item][:1], b.rows[item]} })
	posts.order = b.order
	posts.even()
	for item, row := range b.rows {
		b.rows[item] = plainPutFirst(row, posts.rows[item])
	}
	return b.rows
}

func plainPutFirst(row, first []int) (result []int) {
	for _, node := range slices.Concat(first, row) {
		if slices.Contains(row, node) && !slices.Contains(result, node) {
			result = append(result, node)
		}
	}
	return result
}

func newPlainBoard(u *rules, passes func(item int) [][]int) *plainBoard {
	b := &plainBoard{rules: u, rows: make([][]int, len(u.items))}
	for item := range u.items {
		b.order = append(b.order, item)
		b.held = append(b.held, u.holders(item))
		b.passes = append(b.passes, passes(item))
		b.offer(item, b.held[item], func(int) bool { return true })
	}
	slices.SortFunc(b.order, func(i, j int) int {
		x, y := u.items[i].Name, u.items[j].Name
		return cmp.Or(u.sizes[j]-u.sizes[i], cmp.Compare(chash.XXHash(x)>>32, chash.XXHash(y)>>32), cmp.Compare(x, y))
	})
	firstName := make(map[int]string)
	for node, n := range u.nodes {
		b.nodeOrder = append(b.nodeOrder, node)
		firstName[u.zoneOf[node]] = min(cmp.Or(firstName[u.zoneOf[node]], n.Name), n.Name)
	}
	slices.SortFunc(b.nodeOrder, func(i, j int) int {
		byZone := cmp.Compare(firstName[u.zoneOf[i]], firstName[u.zoneOf[j]])
		return cmp.Or(byZone, cmp.Compare(u.nodes[i].Name, u.nodes[j].Name))
	})
	return b
}

func (b *plainBoard) choices(item int) []int {
	return slices.Concat(b.held[item], slices.Concat(b.passes[item]...))
}

func (b *plainBoard) offer(item int, nodes []int, ok func(node int) bool) {
	for _, node := range nodes {
		if len(b.rows[item]) < b.copies && b.allows(append(b.rows[item], node)) && ok(node) {
			b.rows[item] = append(b.rows[item], node)
		}
	}
}

func (b *plainBoard) mayMove(item, from, to int) bool {
	return slices.Contains(b.rows[item], from) && from != to && b.allows(withMove(b.rows[item], from, to))
}

func (b *plainBoard) even() {
	hasRoom := func(node int) bool {
		loads, spare := b.loads(b.rows), len(b.items)*b.copies
		for i, load := range loads {
			spare -= max(load, b.least[i])
		}
		return loads[node] < b.least[node] || loads[node] < b.most[node] && spare > 0
	}
	for pass := range 4 {
		for _, item := range b.order {
			if pass < len(b.passes[item]) {
				b.offer(item, b.passes[item][pass], hasRoom)
			}
		}
	}
	for _, item := range b.order {
		b.offer(item, b.choices(item), func(int) bool { return true })
	}
	prices := make([]int, len(b.nodes))
	b.mend(b.most, prices)
	b.mend(b.least, prices)
}

func (b *plainBoard) mend(limit, prices []int) {
	round, loads := 0, b.loads(b.rows)
	above := func(node int) bool { return loads[node] > limit[node] }
	gives := func(node int) bool { return above(node) && prices[node] == round }
	takes := func(node int) bool { return loads[node] < limit[node] }
	done := func() bool {
		return !slices.ContainsFunc(b.nodeOrder, above) || !slices.ContainsFunc(b.nodeOrder, takes)
	}
	cost := func(item, node int) int {
		if slices.Contains(b.held[item], node) {
			return prices[node]
		}
		return prices[node] + 1
	}
	isFree := func(item, from, to int) bool { return cost(item, from) == cost(item, to) && b.mayMove(item, from, to) }
	move := func(item, from, to int) {
		b.rows[item] = withMove(b.rows[item], from, to)
		loads = b.loads(b.rows)
	}
	// chain makes the first chain of just so many moves. It notes where there is none.
	var none map[[2]int]bool
	var chain func(from, length int) bool
	chain = func(from, length int) bool {
		for _, item := range b.order {
			if none[[2]int{from, length}] || length == 0 || !slices.Contains(b.rows[item], from) {
				continue
			}
			for _, to := range b.choices(item) {
				if isFree(item, from, to) && (length == 1 && takes(to) || chain(to, length-1)) {
					move(item, from, to)
					return true
				}
			}
		}
		none[[2]int{from, length}] = true
		return false
	}
	for ; !done(); round++ {
		for _, item := range b.order {
			for _, to := range b.passes[item][1] {
				for _, from := range slices.Backward(b.rows[item]) {
					if takes(to) && gives(from) && isFree(item, from, to) {
						move(item, from, to)
					}
				}
			}
		}
		none = make(map[[2]int]bool)
		for length := 1; length < len(b.nodes) && !done(); length++ {
			if slices.ContainsFunc(b.nodeOrder, func(from int) bool { return gives(from) && chain(from, length) }) {
				length = 0
				clear(none)
			}
		}
		if done() {
			return
		}
		reached := make([]bool, len(b.nodes))
		for at := range none {
			reached[at[0]] = true
		}
		for node := range prices {
			if reached[node] {
				prices[node]++
			}
		}
	}
}

func (b *plainBoard) pack() {
	room := func(node int) int { return b.most[node] - b.loads(b.rows)[node] }
	choose := func(item int, allowed func(to int) bool) int {
		for _, to := range b.choices(item) {
			if allowed(to) && room(to) >= b.sizes[item] {
				return to
			}
		}
		best := -1
		for _, to := range b.nodeOrder {
			if allowed(to) && (best < 0 || room(to) > room(best)) {
				best = to
			}
		}
		return best
	}
	for _, item := range b.order {
		for len(b.rows[item]) < b.copies {
			to := choose(item, func(to int) bool { return b.allows(append(b.rows[item], to)) })
			b.rows[item] = append(b.rows[item], to)
		}
	}
	for moved := true; moved; {
		moved = false
		for _, item := range slices.Backward(b.order) {
			for _, from := range slices.Backward(b.rows[item]) {
				to := choose(item, func(to int) bool { return b.mayMove(item, from, to) })
				if to < 0 {
					continue
				}
				left := room(to) - b.sizes[item]
				goesBack := slices.Contains(b.held[item], to) && !slices.Contains(b.held[item], from) && left >= 0
				if goesBack || room(from) < 0 && room(to) > 0 && left > room(from) {
					b.rows[item], moved = withMove(b.rows[item], from, to), true
				}
			}
		}
	}
}

func TestAssignCopiesByDefinition(t *testing.T) {
	checkMany(t, 16, func(rt *rapid.T) {
		r := drawSizes(rt, drawRequest(rt, 9, 24))
		if got, want := r.solve(t), plainCopies(t, r.rules()); !sameRows(got, want) {
			rt.Fatalf("got %v, want %v", got, want)
		}
	})
}
