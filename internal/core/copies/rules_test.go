package copies_test

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// A request is the input of AssignCopies, in a form that tests can reason about.
type request struct {
	inner   chash.Strategy
	nodes   []chash.Node
	zones   map[string]string // by name; nil for none
	items   []chash.Item
	copies  int
	percent int // the factor
}

func newRequest(nodes, items, copies int) request {
	r := request{inner: chash.Rendezvous{}, nodes: testkit.Nodes(nodes), copies: copies, percent: 100}
	for i := range items {
		r.items = append(r.items, chash.Item{Name: "partition-" + strconv.Itoa(i)})
	}
	return r
}

func (r request) zoned(zone func(node int) int) request {
	r.zones = make(map[string]string)
	for i, n := range r.nodes {
		r.zones[n.Name] = strconv.Itoa(zone(i))
	}
	return r
}

func (r request) sized(size func(item int) int) request {
	r.items = slices.Clone(r.items)
	for i := range r.items {
		r.items[i].Size = size(i)
	}
	return r
}

// holding returns r with an answer for its holders.
func (r request) holding(rows [][]int) request {
	r.items = slices.Clone(r.items)
	for i, row := range rows {
		r.items[i].Holders = r.names(row)
	}
	return r
}

func (r request) names(row []int) (names []string) {
	for _, node := range row {
		names = append(names, r.nodes[node].Name)
	}
	return names
}

func (r request) holders(item int) (nodes []int) {
	for _, name := range r.items[item].Holders {
		node := slices.IndexFunc(r.nodes, func(n chash.Node) bool { return n.Name == name })
		if node >= 0 && !slices.Contains(nodes, node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func (r request) locator(tb testing.TB) chash.Locator {
	if r.zones == nil {
		return testkit.New(tb, r.inner, r.nodes)
	}
	return testkit.New(tb, chash.Zoned(r.inner, func(name string) string { return r.zones[name] }), r.nodes)
}

func (r request) solve(tb testing.TB) [][]int {
	tb.Helper()
	rows, err := chash.AssignCopies(r.locator(tb), r.items, r.copies, float64(r.percent)/100)
	testkit.Must(tb, err)
	return rows
}

// moved counts the copies that are not on a holder.
func (r request) moved(rows [][]int) (count int) {
	for i, row := range rows {
		for _, node := range row {
			if !slices.Contains(r.items[i].Holders, r.nodes[node].Name) {
				count++
			}
		}
	}
	return count
}

// rules is what a request demands, worked out by other means than the library's.
type rules struct {
	request
	zoneOf      []int
	zoneSizes   []int
	rounds      int
	sizes       []int // all 1 if they are equal
	manySizes   bool
	least, most []int
}

func (r request) rules() *rules {
	u := &rules{request: r, zoneSizes: make([]int, len(r.nodes))}
	for _, n := range r.nodes {
		zone := slices.IndexFunc(r.nodes, func(m chash.Node) bool { return r.zones[m.Name] == r.zones[n.Name] })
		u.zoneOf = append(u.zoneOf, zone)
		u.zoneSizes[zone]++
	}
	for dealt := 0; dealt < r.copies; u.rounds++ {
		for _, size := range u.zoneSizes {
			dealt += min(size, u.rounds+1) - min(size, u.rounds)
		}
	}
	total := 0
	for _, item := range r.items {
		u.sizes = append(u.sizes, max(item.Size, 1))
		u.manySizes = u.manySizes || max(item.Size, 1) != u.sizes[0]
		total += max(item.Size, 1)
	}
	if !u.manySizes {
		u.sizes, total = slices.Repeat([]int{1}, len(r.items)), len(r.items)
	}
	for _, share := range u.shares() {
		least, most := u.boundsOf(share * float64(total))
		u.least, u.most = append(u.least, least), append(u.most, min(most, total))
	}
	return u
}

// boundsOf is exact for the small weights and sizes of these tests.
func (u *rules) boundsOf(fair float64) (least, most int) {
	factor := float64(u.percent) / 100
	return int(fair/factor + 1e-7), int(math.Ceil(fair*factor - 1e-7))
}

// shares finds by bisection how much a unit of weight holds, overall and in each zone.
func (u *rules) shares() (shares []float64) {
	levelFor := func(want float64, held func(level float64) float64) float64 {
		low, high := 0.0, 1.0
		for range 60 {
			if middle := (low + high) / 2; held(middle) < want {
				low = middle
			} else {
				high = middle
			}
		}
		return high
	}
	shareAt := func(node int, level float64) float64 { return min(1, level*float64(max(u.nodes[node].Weight, 1))) }
	zoneAt := func(zone int, level float64) (held float64) {
		for node := range u.nodes {
			if u.zoneOf[node] == zone {
				held += shareAt(node, level)
			}
		}
		return held
	}
	limited := func(zone int, level float64) float64 {
		return min(max(zoneAt(zone, level), float64(min(u.rounds-1, u.zoneSizes[zone]))), float64(u.rounds))
	}
	overall := levelFor(float64(u.copies), func(level float64) (held float64) {
		for zone, size := range u.zoneSizes {
			if size > 0 {
				held += limited(zone, level)
			}
		}
		return held
	})
	for node, zone := range u.zoneOf {
		level := levelFor(limited(zone, overall), func(level float64) float64 { return zoneAt(zone, level) })
		shares = append(shares, shareAt(node, level))
	}
	return shares
}

// allows reports whether an item may have these nodes, and perhaps more.
func (u *rules) allows(row []int) bool {
	counts := make([]int, len(u.nodes))
	for i, node := range row {
		if slices.Contains(row[:i], node) {
			return false
		}
		counts[u.zoneOf[node]]++
	}
	needed := 0
	for zone, count := range counts {
		needed += max(count, min(u.rounds-1, u.zoneSizes[zone]))
	}
	return needed <= u.copies && slices.Max(counts) <= u.rounds
}

func (u *rules) loads(rows [][]int) []int {
	loads := make([]int, len(u.nodes))
	for item, row := range rows {
		for _, node := range row {
			loads[node] += u.sizes[item]
		}
	}
	return loads
}

// forLeaders returns the rules for the leaders of rows, as single copies.
func (u *rules) forLeaders(rows [][]int) *rules {
	r := u.sized(func(int) int { return 1 })
	r.zones, r.copies = nil, 1
	for i := range r.items {
		holders := u.holders(i)
		r.items[i].Holders = u.names(holders[:min(1, len(holders))])
	}
	leaders := r.rules()
	for node, held := range leaders.loads(rows) {
		leaders.least[node], leaders.most[node] = u.boundsOf(float64(held) / float64(u.copies))
	}
	return leaders
}

func leadersOf(rows [][]int) (leaders [][]int) {
	for _, row := range rows {
		leaders = append(leaders, row[:1])
	}
	return leaders
}

func withMove(row []int, from, to int) []int {
	return append(slices.DeleteFunc(slices.Clone(row), func(node int) bool { return node == from }), to)
}

// check returns the first promise that an answer breaks.
func (u *rules) check(rows [][]int) error {
	if len(rows) != len(u.items) {
		return fmt.Errorf("%d rows for %d items", len(rows), len(u.items))
	}
	for item, row := range rows {
		if len(row) != u.copies || !u.allows(row) {
			return fmt.Errorf("item %d is badly spread, on %v", item, row)
		}
	}
	if err := u.checkLoads(rows); err != nil {
		return err
	}
	if err := u.forLeaders(rows).checkLoads(leadersOf(rows)); err != nil {
		return fmt.Errorf("as a leader, %w", err)
	}
	return nil
}

func (u *rules) checkLoads(rows [][]int) error {
	loads := u.loads(rows)
	if !u.manySizes {
		for node, load := range loads {
			if load < u.least[node] || load > u.most[node] {
				return fmt.Errorf("node %d has %d items, want %d to %d", node, load, u.least[node], u.most[node])
			}
		}
		return nil
	}
	for item, row := range rows {
		holders := u.holders(item)
		for _, from := range row {
			for to, load := range loads {
				goesBack := slices.Contains(holders, to) && !slices.Contains(holders, from)
				wanted := loads[from] > u.most[from] || goesBack
				if wanted && load+u.sizes[item] <= u.most[to] && to != from && u.allows(withMove(row, from, to)) {
					return fmt.Errorf("item %d is on node %d, though it fits on node %d", item, from, to)
				}
			}
		}
	}
	return nil
}

// fewestMoves searches all answers whose rows lie within those given, if any are.
func (u *rules) fewestMoves(within [][]int) int {
	type loads [8]int8
	best := map[loads]int{{}: 0}
	for item := range u.items {
		next, holders := make(map[loads]int), u.holders(item)
		for set := range uint(1) << len(u.nodes) {
			var row []int
			moves := 0
			for node := range u.nodes {
				if set>>node&1 == 1 && (within == nil || slices.Contains(within[item], node)) {
					row = append(row, node)
					if !slices.Contains(holders, node) {
						moves++
					}
				}
			}
			if bits.OnesCount(set) != len(row) || len(row) != u.copies || !u.allows(row) {
				continue
			}
			for state, before := range best {
				for _, node := range row {
					state[node]++
				}
				fits := !slices.ContainsFunc(row, func(node int) bool { return int(state[node]) > u.most[node] })
				if old, ok := next[state]; fits && (!ok || before+moves < old) {
					next[state] = before + moves
				}
			}
		}
		best = next
	}
	for node, least := range u.least {
		maps.DeleteFunc(best, func(state loads, _ int) bool { return int(state[node]) < least })
	}
	return slices.Min(slices.Collect(maps.Values(best)))
}
