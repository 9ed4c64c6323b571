package chash_test

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

// A model is what a cluster should be: a plain list, rebuilt for every check.
// Its methods are the steps of a rapid state machine.
type model struct {
	cluster  *chash.Cluster[int]
	strategy chash.Strategy
	list     []member
	down     map[string]bool
	pinned   bool // a Router holds the cluster
}

var (
	anyName   = rapid.SampledFrom(testkit.Names(testkit.Nodes(10)))
	anyWeight = rapid.SampledFrom([]int{1, 0, 2, 3, 1, 2, 3, -1})
	anyNames  = rapid.SliceOfN(anyName, 0, 2)
	anyMember = rapid.Custom(func(t *rapid.T) member {
		return member{anyName.Draw(t, "name"), anyWeight.Draw(t, "weight"), rapid.Int().Draw(t, "value")}
	})
)

func (m *model) find(name string) int {
	return slices.IndexFunc(m.list, func(x member) bool { return x.Name == name })
}

func (m *model) build(list []member) (chash.Locator, error) {
	var nodes []chash.Node
	for _, x := range list {
		nodes = append(nodes, chash.Node{Name: x.Name, Weight: x.Weight})
	}
	return m.strategy.New(nodes)
}

// known reports whether all names are members, and otherwise expects the error.
func (m *model) known(t *rapid.T, err error, names ...string) bool {
	known := !slices.ContainsFunc(names, func(name string) bool { return m.find(name) < 0 })
	if known == errors.Is(err, chash.ErrUnknownNode) {
		t.Fatalf("names %v give the error %v", names, err)
	}
	return known
}

// become expects a change to succeed just if the list is valid.
func (m *model) become(t *rapid.T, err error, list []member) {
	_, invalid := m.build(list)
	if (err == nil) != (invalid == nil || len(list) == 0) {
		t.Fatalf("the list %v gives the error %v", list, err)
	}
	if err == nil {
		m.list = list
		maps.DeleteFunc(m.down, func(name string, _ bool) bool { return m.find(name) < 0 })
	}
}

func (m *model) Add(t *rapid.T) {
	added := rapid.SliceOfN(anyMember, 0, 3).Draw(t, "added")
	m.become(t, m.cluster.Add(added...), slices.Concat(m.list, added))
}

func (m *model) AddDown(t *rapid.T) {
	added := rapid.SliceOfN(anyMember, 0, 2).Draw(t, "added")
	err := m.cluster.AddDown(added...)
	m.become(t, err, slices.Concat(m.list, added))
	for _, x := range added {
		m.down[x.Name] = err == nil || m.down[x.Name]
	}
}

// Poll gives the same nodes new values, and maybe a new order.
func (m *model) Poll(t *rapid.T) {
	list := slices.Clone(m.list)
	if rapid.Bool().Draw(t, "shuffled") {
		list = rapid.Permutation(list).Draw(t, "order")
	}
	for i := range list {
		list[i].Value++
	}
	m.become(t, m.cluster.Replace(list...), list)
}

func (m *model) Replace(t *rapid.T) {
	list := rapid.SliceOfDistinct(anyMember, func(x member) string { return x.Name }).Draw(t, "list")
	m.become(t, m.cluster.Replace(list...), slices.Clone(list))
	clear(list)
}

func (m *model) Set(t *rapid.T) {
	list := rapid.OneOf(rapid.Just(slices.Clone(m.list)), rapid.SliceOfN(anyMember, 0, 6)).Draw(t, "list")
	down := anyNames.Draw(t, "down")
	err := m.cluster.Set(list, down...)
	_, invalid := m.build(list)
	isStranger := func(name string) bool {
		return !slices.ContainsFunc(list, func(x member) bool { return x.Name == name })
	}
	if (invalid == nil || len(list) == 0) && slices.ContainsFunc(down, isStranger) {
		if !errors.Is(err, chash.ErrUnknownNode) {
			t.Fatalf("marking %v gives the error %v", down, err)
		}
		return
	}
	m.become(t, err, slices.Clone(list))
	if err == nil {
		clear(m.down)
		for _, name := range down {
			m.down[name] = true
		}
	}
}

// Fork goes on with a cluster or its clone, and ruins the other.
func (m *model) Fork(t *rapid.T) {
	other := m.cluster.Clone()
	if rapid.Bool().Draw(t, "with the clone") && !m.pinned {
		m.cluster, other = other, m.cluster
	}
	if err := other.Set([]member{{Name: "10.9.9.9:11211"}}, "10.9.9.9:11211"); err != nil {
		t.Fatal(err)
	}
}

func (m *model) Remove(t *rapid.T) {
	names := anyNames.Draw(t, "removed")
	if err := m.cluster.Remove(names...); m.known(t, err, names...) {
		m.become(t, err,
			slices.DeleteFunc(slices.Clone(m.list), func(x member) bool { return slices.Contains(names, x.Name) }))
	}
}

func (m *model) Reweight(t *rapid.T) {
	n := chash.Node{Name: anyName.Draw(t, "name"), Weight: cmp.Or(anyWeight.Draw(t, "weight"), 1)}
	if err := m.cluster.Reweight(n); m.known(t, err, n.Name) {
		list := slices.Clone(m.list)
		list[m.find(n.Name)].Weight = n.Weight
		m.become(t, err, list)
	}
}

func (m *model) Abandon(t *rapid.T) {
	abandoned := errors.New("abandoned")
	if err := m.cluster.Update(func(list []member) ([]member, error) {
		clear(list)
		return nil,
			abandoned
	}); !errors.Is(err, abandoned) {
		t.Fatalf("Update gives %v", err)
	}
}

func (m *model) MarkDown(t *rapid.T) { m.mark(t, m.cluster.MarkDown, true) }
func (m *model) MarkUp(t *rapid.T)   { m.mark(t, m.cluster.MarkUp, false) }

func (m *model) mark(t *rapid.T, mark func(...string) error, down bool) {
	if names := anyNames.Draw(t, "marked"); m.known(t, mark(names...), names...) {
		for _, name := range names {
			m.down[name] = down
		}
	}
}

func (m *model) Check(t *rapid.T) {
	c, isDown := m.cluster, func(x member) bool { return m.down[x.Name] }
	if !slices.Equal(c.Members(), m.list) || !slices.Equal(c.Live(), slices.DeleteFunc(slices.Clone(m.list), isDown)) {
		t.Fatalf("members %v, live %v; want %v, down %v", c.Members(), c.Live(), m.list, m.down)
	}
	if down := slices.DeleteFunc(slices.Clone(m.list),
		func(x member) bool { return !isDown(x) }); !slices.Equal(c.Down(), down) {
		t.Fatalf("%v are down, want %v", c.Down(), down)
	}
	for _, name := range testkit.Names(testkit.Nodes(10)) {
		if c.IsUp(name) != (m.find(name) >= 0 && !m.down[name]) {
			t.Fatalf("IsUp(%q) is %v, but %v are up", name, c.IsUp(name), c.Live())
		}
	}
	keys := testkit.Keys(16)
	batch, grouped := c.LookupAll(nil, keys), make(map[string]member)
	for owner, group := range c.GroupByOwner(nil, keys) {
		for _, key := range group {
			grouped[key] = owner
		}
	}

	fresh, _ := m.build(m.list)
	if fresh != nil && !chash.SameTables(c, fresh) {
		t.Fatalf("the list %v has another table or ring than a fresh build", m.list)
	}
	for i, key := range keys {
		var live []member
		if fresh != nil {
			for _, node := range fresh.Rank(nil, key, math.MaxInt) {
				live = append(live, m.list[node])
			}
		}
		if homes := c.Homes(nil, key, 3); !slices.Equal(homes, prefix(live, 3)) {
			t.Fatalf("key %q: the homes are %v, want the first of %v", key, homes, live)
		}
		live = slices.DeleteFunc(live, isDown)
		want := append(slices.Clone(live), member{})[0]
		got, ok := c.Lookup(key)
		if got != want || ok != (len(live) > 0) || batch[i] != want || grouped[key] != want ||
			len(grouped) != len(keys) {
			t.Fatalf("key %q: Lookup %v, LookupAll %v, GroupByOwner %v; want %v",
				key, got, batch[i], grouped[key], want)
		}
		for _, n := range []int{-1, 0, 1, 3, math.MaxInt} {
			if got := c.Replicas(nil, key, n); !slices.Equal(got, live[:max(0, min(n, len(live)))]) {
				t.Fatalf("key %q: %d replicas are %v, want the first of %v", key, n, got, live)
			}
		}
	}
}

func TestClusterAgreesWithAFreshBuild(t *testing.T) {
	for name, s := range map[string]chash.Strategy{
		"Ketama": chash.Ketama{}, "Jump": chash.Jump{}, "Rendezvous": chash.Rendezvous{},
		"Maglev": chash.Maglev{Slots: 101},
		"Table":  chash.Table{Slots: 512}, "FNVRing": chash.FNVRing{},
		"Ring with ties":             chash.Ring{Hash: lowBits(8), Points: 9},
		"MultiProbe":                 chash.MultiProbe{Points: 16},
		"a client that walks a ring": compat.Uhashring{},
		"tagged Ring":                chash.HashTags(chash.Ring{}),
		"a client that gives up":     compat.PHPMemcache{Mode: compat.ModeModulo, MaxFailoverAttempts: 2},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			c, err := chash.NewCluster[int](s)
			if err != nil {
				t.Fatal(err)
			}
			t.Repeat(rapid.StateMachineActions(&model{cluster: c, strategy: s, down: map[string]bool{}}))
		}))
	}
}

// Long lists take other paths than the model's: several nodes join at once, and
// the list grows past what a byte can number.
func TestLongListsAgreeWithAFreshBuild(t *testing.T) {
	for name, s := range map[string]chash.Strategy{"Table": chash.Table{Slots: 1 << 13},
		"Ring": chash.Ring{Points: 70}} {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			all := testkit.Nodes(400, rapid.SliceOfN(rapid.IntRange(1, 3), 1, 3).Draw(rt, "weights")...)
			nodes, spare := slices.Clone(all[:250]), all[250:]
			c := newCluster(t, s, nodes)
			for range 4 {
				at, joining := rapid.IntRange(0, 200).Draw(rt, "at"), rapid.IntRange(0, 12).Draw(rt, "joining")
				nodes = slices.Replace(nodes, at, at+rapid.IntRange(0, 5).Draw(rt, "leaving"), spare[:joining]...)
				nodes[at/2].Weight, spare = rapid.IntRange(0, 4).Draw(rt, "weight"), spare[joining:]
				testkit.Must(t, c.Replace(members(nodes)...))
				if !chash.SameTables(c, testkit.New(t, s, nodes)) {
					rt.Fatal("another table or ring than a fresh build")
				}
			}
		}))
	}
}

func TestATableIsUpdatedForWeightsFarApart(t *testing.T) {
	s, weights := chash.Table{Slots: 1 << 12}, []int{1, 3, 4, 7, 100, 1 << 24}
	for _, others := range weights {
		nodes := testkit.Nodes(30, others, 2*others)
		c := newCluster(t, s, nodes)
		for _, weight := range weights {
			nodes[0].Weight = weight
			testkit.Must(t, c.Reweight(nodes[0]))
			if !chash.SameTables(c, testkit.New(t, s, nodes)) {
				t.Errorf("a weight of %d among those of %d gives another table", nodes[0].Weight, others)
			}
		}
	}
}

func TestATableIsUpdatedAndNotRebuilt(t *testing.T) {
	s, nodes := chash.Table{Slots: 1 << 12}, testkit.Nodes(60)
	c := newCluster(t, s, nodes[:30])
	chash.SwapTable(c, testkit.New(t, s, nodes[30:]))
	testkit.Must(t, c.Replace(members(nodes[:31])...))
	if chash.SameTables(c, testkit.New(t, s, nodes[:31])) {
		t.Error("the change did not start from the old table")
	}
}

// counted is a caller's own strategy, though it has Ring's methods.
type counted struct {
	chash.Ring
	builds *int
}

func (s counted) New(nodes []chash.Node) (chash.Locator, error) {
	*s.builds++
	return s.Ring.New(nodes)
}

func TestChangesDoOnlyTheWorkThatTheyMust(t *testing.T) {
	var builds, labels int
	ring := chash.Ring{Points: 1, Hash: func(label string) uint64 { labels++; return chash.XXHash(label) }}
	nodes := testkit.Nodes(50)
	own := newCluster(t, counted{builds: &builds}, nodes)
	updated := newCluster(t, chash.HashTags(chash.Zoned(ring, byHash(3))), nodes)
	for _, c := range []*chash.Cluster[int]{own, updated} {
		testkit.Must(t, errors.Join(c.Replace(members(nodes)...), c.Add(member{Name: "new"}), c.Remove("new")))
	}
	testkit.Must(t, errors.Join(own.Set(members(nodes), nodes[0].Name), updated.Set(members(nodes), nodes[0].Name)))
	if builds != 3 || labels != 51 {
		t.Errorf("%d builds and %d labels, want 3 and 51", builds, labels)
	}
}

func TestTheSmallerOfTwoNewNamesHasASharedPoint(t *testing.T) {
	c := newCluster(t, chash.Ring{Hash: lowBits(0), Points: 1}, testkit.Nodes(16))
	testkit.Must(t, c.Add(member{Name: "02"}, member{Name: "01"}))
	if owner, _ := c.Lookup("k"); owner.Name != "01" {
		t.Errorf("the owner is %s", owner.Name)
	}
}
