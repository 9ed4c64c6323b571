package chash_test

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/reference"
)

// The answers are those that a cluster must give in one state. They come from the
// whole ranks of a new locator without wrappers, and never change.
type answers struct {
	list, live, down []member

	keys                    []string
	homes, failover, copies [][]member // by key: the whole rank, those up in it, and those spread again
}

func (m *model) answers(t *rapid.T) *answers {
	if m.want != nil {
		return m.want
	}
	isDown := func(x member) bool { return m.down[x.Name] }
	m.changes++
	m.want = &answers{
		list: m.list,
		live: slices.DeleteFunc(slices.Clone(m.list), isDown),
		down: slices.DeleteFunc(slices.Clone(m.list), func(x member) bool { return !isDown(x) }),
		keys: keysOf(m.changes),
	}
	if len(m.list) == 0 {
		none := make([][]member, len(m.want.keys))
		m.want.homes, m.want.failover, m.want.copies = none, none, none
		return m.want
	}
	fresh, err := m.base.strategy.New(nodesOf(m.list))
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range m.want.keys {
		m.addRanks(fresh, key)
	}
	return m.want
}

// addRanks applies each wrapper, by its definition, to the rank that a fresh locator gives a key.
func (m *model) addRanks(fresh chash.Locator, key string) {
	spreadBy := func(w wrapper, zoneOf func(name string) string, rank []int) []int {
		if !slices.Contains(m.wrappers, w) {
			return rank
		}
		return reference.Spread(rank, func(node int) string { return zoneOf(m.list[node].Name) })
	}
	if slices.Contains(m.wrappers, withTags) {
		key = reference.Tag(key)
	}
	homes := fresh.Rank(nil, key, math.MaxInt)
	homes = spreadBy(withRacks, rackOf, homes)
	homes = spreadBy(withZones, m.zone.of, homes)
	failover := slices.DeleteFunc(slices.Clone(homes), func(node int) bool { return m.down[m.list[node].Name] })
	copies := spreadBy(withZones, m.zone.of, failover)

	m.want.homes = append(m.want.homes, m.membersAt(homes))
	m.want.failover = append(m.want.failover, m.membersAt(failover))
	m.want.copies = append(m.want.copies, m.membersAt(copies))
}

func (m *model) membersAt(rank []int) []member {
	members := make([]member, len(rank))
	for i, node := range rank {
		members[i] = m.list[node]
	}
	return members
}

// keysOf returns the keys of a state. One is in every state, for a cache to remember.
func keysOf(state int) []string {
	return []string{"hot", fmt.Sprint("key:", state), fmt.Sprintf("a{%d}b", state), fmt.Sprint("{}", state)}
}

// inListOrder goes on where the rank of key i ends: round the list from the key's first home.
func (a *answers) inListOrder(i int, rank []member) []member {
	if len(rank) == len(a.live) {
		return rank
	}
	rank, start := slices.Clone(rank), slices.Index(a.list, a.homes[i][0])
	for _, x := range slices.Concat(a.list[start:], a.list[:start]) {
		if slices.Contains(a.live, x) && !slices.Contains(rank, x) {
			rank = append(rank, x)
		}
	}
	return rank
}

// lengthsFor returns the lengths of rank to ask for. The long ones are slow, so each key has one.
func lengthsFor(key int) []int {
	return [][]int{{3, -1, 1, 7}, {2, 3, 20}, {3, 0, 45}, {1, 4, math.MaxInt}}[key]
}

// expect compares a slice that a call returned, and then overwrites it.
func expect[T comparable](t *rapid.T, got, want []T, call ...any) {
	if !slices.Equal(got, want) {
		t.Helper()
		t.Fatalf("%v gives\n%v, want\n%v", call, got, want)
	}
	clear(got[:cap(got)])
}

// expectAppended is expect for a call that appends to a slice, whose contents it must leave alone.
func expectAppended[T comparable](t *rapid.T, appendTo func(dst []T) []T, first T, want []T, call ...any) {
	got := appendTo(append(make([]T, 0, 4), first))
	if len(got) == 0 || got[0] != first {
		t.Fatalf("%v does not append to %v, but gives %v", call, first, got)
	}
	expect(t, got[1:], want, call...)
}

// expectGroups checks that each owner comes once, with just its keys, in the order given.
func expectGroups[T comparable](
	t *rapid.T, group func(buf, keys []string) iter.Seq2[T, []string], keys []string, owners []T,
) {
	want := make(map[T][]string)
	for i, owner := range owners {
		want[owner] = append(want[owner], keys[i])
	}
	for range group(nil, slices.Clone(keys)) {
		break // must leave nothing behind for the next call
	}
	for owner, got := range group(nil, slices.Clone(keys)) {
		expect(t, slices.Clip(got), want[owner], "GroupByOwner", owner)
		delete(want, owner)
	}
	if len(want) > 0 {
		t.Fatalf("GroupByOwner leaves out %v", want)
	}
}

func (a *answers) checkCluster(t *rapid.T, c *chash.Cluster[int], r *chash.Router[int]) {
	expect(t, c.Members(), a.list, "Members")
	expect(t, c.Live(), a.live, "Live")
	expect(t, c.Down(), a.down, "Down")
	for _, name := range namePool[:12] {
		if want := find(a.live, name) >= 0; c.IsUp(name) != want {
			t.Fatalf("IsUp(%q) is not %v", name, want)
		}
	}

	owners, first := make([]member, len(a.keys)), member{Name: "first"}
	for i, key := range a.keys {
		copy(owners[i:i+1], a.failover[i])
		if got, ok := c.Lookup(key); got != owners[i] || ok != (len(a.failover[i]) > 0) {
			t.Fatalf("Lookup(%q) gives %v, %v, want %v", key, got, ok, owners[i])
		}
		for _, n := range lengthsFor(i) {
			homes := func(dst []member) []member { return c.Homes(dst, key, n) }
			expectAppended(t, homes, first, prefix(a.homes[i], n), "Homes", key, n)
			replicas := func(dst []member) []member { return c.Replicas(dst, key, n) }
			expectAppended(t, replicas, first, prefix(a.copies[i], n), "Replicas", key, n)
		}
		expect(t, retries(r, key, 6), prefix(a.inListOrder(i, a.failover[i]), 6), "AcquireExcept", key)
	}
	lookupAll := func(dst []member) []member { return c.LookupAll(dst, a.keys) }
	expectAppended(t, lookupAll, first, owners, "LookupAll", a.keys)
	expectGroups(t, c.GroupByOwner, a.keys, owners)
}

// retries returns the members that get a request which fails so many times.
func retries(r *chash.Router[int], key string, times int) (members []member) {
	var tried []string
	for range times {
		lease, ok := r.AcquireExcept(key, tried...)
		if !ok {
			break
		}
		lease.Release()
		members, tried = append(members, lease.Member), append(tried, lease.Name)
	}
	return members
}

// A heldLocator is a locator with the answers that it must go on giving.
type heldLocator struct {
	chash.Locator
	hash  chash.Hash // nil unless it should be a HashLocator
	nodes []chash.Node
	keys  []string
	ranks [][]int // by key
}

func (a *answers) hold(l chash.Locator, list []member, rankOf func(key int) []member) heldLocator {
	held := heldLocator{Locator: l, nodes: nodesOf(list), keys: a.keys, ranks: make([][]int, len(a.keys))}
	for i := range a.keys {
		for _, x := range rankOf(i) {
			held.ranks[i] = append(held.ranks[i], find(list, x.Name))
		}
	}
	return held
}

// ofView holds what [chash.Cluster.Locator] returned.
func (a *answers) ofView(l chash.Locator) heldLocator {
	return a.hold(l, a.live, func(key int) []member { return a.inListOrder(key, a.copies[key]) })
}

// ofBuild holds what the strategy's New returned.
func (a *answers) ofBuild(l chash.Locator, hash chash.Hash) heldLocator {
	held := a.hold(l, a.list, func(key int) []member { return a.homes[key] })
	if _, ok := l.(chash.HashLocator); ok {
		held.hash = hash
	}
	return held
}

func (h heldLocator) check(t *rapid.T) {
	expect(t, h.Nodes(), h.nodes, "Nodes")
	var owners []int
	for i, key := range h.keys {
		owner := h.ranks[i][0]
		owners = append(owners, owner)
		expect(t, []int{h.Index(key)}, []int{owner}, "Index", key)
		expect(t, []string{h.Locate(key)}, []string{h.nodes[owner].Name}, "Locate", key)
		for _, n := range lengthsFor(i) {
			rank := func(dst []int) []int { return h.Rank(dst, key, n) }
			expectAppended(t, rank, -1, prefix(h.ranks[i], n), "Rank", key, n)
		}
		if h.hash != nil {
			l := h.Locator.(chash.HashLocator)
			expect(t, []int{l.IndexHash(h.hash(key))}, []int{owner}, "IndexHash", key)
			expect(t, l.RankHash(nil, h.hash(key), 5), prefix(h.ranks[i], 5), "RankHash", key)
		}
	}
	indexAll := func(dst []int) []int { return chash.IndexAll(h.Locator, dst, h.keys) }
	expectAppended(t, indexAll, -1, owners, "IndexAll", h.keys)
	group := func(buf, keys []string) iter.Seq2[int, []string] { return chash.GroupByOwner(h.Locator, buf, keys) }
	expectGroups(t, group, h.keys, owners)
}
