package chash_test

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

type member = chash.Member[int]

// members gives each node its position as its value.
func members(nodes []chash.Node) []member {
	list := make([]member, len(nodes))
	for i, n := range nodes {
		list[i] = member{n.Name, n.Weight, i}
	}
	return list
}

func newCluster(tb testing.TB, s chash.Strategy, nodes []chash.Node) *chash.Cluster[int] {
	tb.Helper()
	c, err := chash.NewCluster(s, members(nodes)...)
	testkit.Must(tb, err)
	return c
}

func TestClusterMisuse(t *testing.T) {
	var zero chash.Cluster[int]
	if m, ok := zero.Lookup("k"); ok {
		t.Errorf("the zero Cluster finds %v", m)
	}
	_, noStrategy := chash.NewCluster[int](nil)
	_, badOption := chash.NewCluster[int](chash.Maglev{Slots: 100})
	_, badBuild := chash.NewCluster(chash.Maglev{Slots: 100}, member{Name: "a"})
	_, noName := chash.NewCluster(chash.Ring{}, member{})
	c := newCluster(t, chash.Ring{}, chash.Nodes("a"))
	for _, c := range []struct{ got, want error }{
		{zero.Add(member{Name: "a"}), chash.ErrInvalidOption},
		{noStrategy, chash.ErrInvalidOption},
		{badBuild, chash.ErrInvalidOption},
		{badOption, chash.ErrInvalidOption},
		{c.Reweight(chash.Node{"a", 0}), chash.ErrInvalidWeight},
		{noName, chash.ErrInvalidName},
		{c.Update(nil), chash.ErrInvalidOption},
		{c.Reweight(chash.Node{"a", 1}, chash.Node{"a", 2}), chash.ErrDuplicateName},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}

func TestNothingWaitsForARebuild(t *testing.T) {
	c := newCluster(t, chash.Ring{}, chash.Nodes("a", "b"))
	testkit.Must(t, c.Update(func(list []member) ([]member, error) {
		testkit.Must(t, c.MarkDown("a")) // either call would deadlock if it waited
		if m, _ := c.Lookup("k"); m.Name != "b" {
			t.Errorf("during the change, the owner is %v", m)
		}
		return append(list, member{Name: "c"}), nil
	}))
	if live := c.Live(); !slices.Equal(live, []member{{"b", 1, 1}, {Name: "c"}}) {
		t.Errorf("the mark was lost: %v are up", live)
	}
}

func TestConcurrentChangesAreAllKept(t *testing.T) {
	c := newCluster(t, chash.Rendezvous{}, nil)
	var wg sync.WaitGroup
	for _, m := range members(testkit.Nodes(100)) {
		wg.Go(func() {
			err := c.Update(func(list []member) ([]member, error) {
				runtime.Gosched() // lets another change in, if anything does
				return append(list, m), nil
			})
			if err := errors.Join(err, c.MarkDown(m.Name)); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	if len(c.Members()) != 100 || len(c.Live()) != 0 {
		t.Errorf("%d members are left, and %d are up", len(c.Members()), len(c.Live()))
	}
}

// Clusters share pools of buffers. The race detector finds one that is given back while in use.
func TestConcurrentClonesGetOneAnswer(t *testing.T) {
	nodes, keys := testkit.Nodes(80), testkit.Keys(8)
	plain := careless{0, func(dst []int, _ int) []int {
		runtime.Gosched() // lets another goroutine at the pools
		return append(dst, 0, 1, 70)
	}}
	for _, s := range []chash.Strategy{
		plain, compat.Pymemcache{}, chash.Zoned(chash.Ring{Points: 4}, byHash(3)),
		chash.Zoned(chash.Rendezvous{}, byHash(3)), chash.Zoned(chash.Rendezvous{}, byHash(40)),
	} {
		original := newCluster(t, s, nodes)
		answer := func() (got []member) {
			c := original.Clone()
			for gone, down := range []int{0, 50} {
				if err := c.Set(members(nodes[gone:]), testkit.Names(nodes[1:1+down])...); err != nil {
					t.Error(err)
				}
				for _, key := range keys {
					got = c.Replicas(c.Replicas(c.LookupAll(got, keys), key, 3), key, 80)
				}
			}
			return got
		}
		want := answer()
		var wg sync.WaitGroup
		for range 16 {
			wg.Go(func() {
				if !slices.Equal(answer(), want) {
					t.Errorf("%T gives two answers", s)
				}
			})
		}
		wg.Wait()
	}
}

func TestClusterLookupsAllocateNothing(t *testing.T) {
	nodes, keys := testkit.Nodes(50, 1, 2), testkit.Keys(200)
	dst, buf := make([]member, 0, len(keys)), make([]string, len(keys))
	eachSubject(t, func(t *testing.T, s subject) {
		c := newCluster(t, s.with(nil), nodes)
		for _, down := range []int{0, 10, 48, 50} {
			testkit.Must(t, c.MarkDown(testkit.Names(nodes[:down])...))
			testkit.NoAllocs(t, fmt.Sprint(down, " down"), func() {
				for _, key := range keys[:20] {
					c.Lookup(key)
					c.Replicas(dst, key, 3)
					c.Homes(dst, key, 3)
					c.IsUp(key)
				}
				c.LookupAll(dst, keys[:40])
				for range c.GroupByOwner(buf, keys[:40]) {
					continue
				}
			})
		}
	})
}

func TestFailoverAllocatesNothingOverTagsOrAPlainLocator(t *testing.T) {
	keys, dst := testkit.Keys(40), make([]member, 0, 40)
	plain := careless{0, func(dst []int, _ int) []int { return append(dst, 0, 1) }}
	for _, s := range []chash.Strategy{plain, chash.HashTags(chash.Ketama{})} {
		c := newCluster(t, s, testkit.Nodes(2))
		testkit.Must(t, c.MarkDown(c.Members()[0].Name))
		testkit.NoAllocs(t, fmt.Sprintf("%T", s), func() { c.LookupAll(dst, keys) })
	}
}

// Every member of a list carries the list's generation as its value, so a
// reader knows which list its answer claims to be from.
func TestReadersSeeOnlyStatesThatExisted(t *testing.T) {
	const changes, lists = 4000, 7
	all, keys, s := testkit.Nodes(12, 1, 2), testkit.Keys(32), chash.Ring{Points: 8}
	nodes := func(generation int) []chash.Node { return all[generation%lists:] }
	flapping := all[len(all)-1].Name

	var states [lists][2][]string // the owner of each key, with flapping up and down
	for g := range states {
		for down := range 2 {
			l := testkit.New(t, s, nodes(g)[:len(nodes(g))-down])
			for _, key := range keys {
				states[g][down] = append(states[g][down], l.Locate(key))
			}
		}
	}

	c := newCluster(t, s, nil)
	publish := func(generation int) {
		list := members(nodes(generation))
		for i := range list {
			list[i].Value = generation
		}
		testkit.Must(t, c.Replace(list...))
	}
	publish(0)

	var done atomic.Bool
	var wg sync.WaitGroup
	defer wg.Wait()
	defer done.Store(true)
	wg.Go(func() {
		for !done.Load() {
			if err := errors.Join(c.MarkDown(flapping), c.MarkUp(flapping)); err != nil {
				t.Error(err)
			}
			runtime.Gosched()
		}
	})
	for range 3 {
		wg.Go(func() {
			for seen := 0; !done.Load() && !t.Failed(); runtime.Gosched() {
				batch := c.LookupAll(nil, keys)
				g := batch[0].Value
				same := func(m member, name string) bool { return m.Name == name && m.Value == g }
				state := states[g%lists]
				if g < seen || !slices.EqualFunc(batch, state[0], same) && !slices.EqualFunc(batch, state[1], same) {
					t.Errorf("after generation %d, a batch from no state: %v", seen, batch)
				}
				m, _ := c.Lookup(keys[0])
				if state := states[m.Value%lists]; m.Value < g || m.Name != state[0][0] && m.Name != state[1][0] {
					t.Errorf("after generation %d, an owner from no state: %v", g, m)
				}
				seen = m.Value
			}
		})
	}
	for generation := range changes {
		publish(generation)
		runtime.Gosched()
	}
}

// A careless strategy checks nothing, and its locator gives fixed answers.
type careless struct {
	owner int
	rank  func(dst []int, n int) []int
}

func (c careless) New([]chash.Node) (chash.Locator, error) { return c, nil }

func (c careless) Locate(string) string                  { return "" }
func (c careless) Index(string) int                      { return c.owner }
func (c careless) Rank(dst []int, _ string, n int) []int { return c.rank(dst, n) }
func (c careless) Nodes() []chash.Node                   { return nil }

func TestClusterChecksTheMembersItself(t *testing.T) {
	c := newCluster(t, careless{}, chash.Nodes("a"))
	for want, m := range map[error]member{
		chash.ErrDuplicateName: {Name: "a"},
		chash.ErrInvalidName:   {},
		chash.ErrInvalidWeight: {Name: "b", Weight: -1},
		chash.ErrTooLarge:      {Name: "b", Weight: math.MaxInt},
	} {
		if err := c.Add(m); !errors.Is(err, want) || len(c.Members()) != 1 {
			t.Errorf("adding %v: got %v, want %v", m, err, want)
		}
	}
}

func TestClusterSurvivesWrongAnswers(t *testing.T) {
	repeat := func(nodes ...int) func([]int, int) []int {
		return func(dst []int, n int) []int { return append(dst, slices.Repeat(nodes, n)...) }
	}
	own := []int{0, 1}
	for name, c := range map[string]struct {
		careless
		replicas int
	}{
		"only the owner, again and again": {careless{0, repeat(0)}, 0},
		"repeats":                         {careless{0, repeat(0, 1, 1)}, 1},
		"a live node after many repeats":  {careless{0, repeat(0, 0, 0, 0, 0, 1)}, 1},
		"a live node after extra nodes":   {careless{0, repeat(0, 3, 4, 5, 1, 2)}, 2},
		"no rank":                         {careless{0, repeat()}, 0},
		"too high":                        {careless{9, repeat(9, 1)}, 1},
		"just too high":                   {careless{3, repeat(3, 1)}, 1},
		"negative":                        {careless{-7, repeat(-7)}, 0},
		"its own slice":                   {careless{0, func([]int, int) []int { return own }}, 1},
	} {
		t.Run(name, func(t *testing.T) {
			cluster := newCluster(t, c.careless, chash.Nodes("a", "b", "c"))
			cluster.Lookup("k")
			testkit.Must(t, cluster.MarkDown("a"))
			owner, ok := cluster.Lookup("k")
			if ok != (c.replicas > 0) || owner.Name == "a" || cluster.LookupAll(nil, testkit.Keys(5))[4] != owner {
				t.Errorf("the owner is %v, %v", owner, ok)
			}
			if got := cluster.Replicas(nil, "k", 3); len(got) != c.replicas {
				t.Errorf("the replicas are %v", got)
			}
			r := newRouter(t, cluster, 1)
			for range 10 {
				r.Acquire("k")
			}
			if r.Load("b") != 5 || r.Load("c") != 5 || !slices.Equal(own, []int{0, 1}) {
				t.Errorf("the loads are %d and %d, and the locator's slice %v", r.Load("b"), r.Load("c"), own)
			}
		})
	}
}

// A misfit returns the locator of another list than the one that it is given.
type misfit struct {
	inner chash.Strategy
	list  func(nodes []chash.Node) []chash.Node
}

func (s misfit) New(nodes []chash.Node) (chash.Locator, error) { return s.inner.New(s.list(nodes)) }

func TestClusterSurvivesALocatorOfMoreOrFewerNodes(t *testing.T) {
	nodes, keys := testkit.Nodes(4), testkit.Keys(50)
	for name, inner := range smallStrategies {
		for _, s := range []misfit{
			{inner, func(nodes []chash.Node) []chash.Node { return append(nodes, chash.Node{Name: "10.9.9.9:11211"}) }},
			{inner, func(nodes []chash.Node) []chash.Node { return nodes[:3] }},
		} {
			for _, s := range []chash.Strategy{s, chash.HashTags(s), chash.Zoned(s, byHash(2))} {
				c := newCluster(t, s, nodes)
				for _, down := range []int{0, 2} {
					testkit.Must(t, c.MarkDown(testkit.Names(nodes[:down])...))
					for i, owner := range c.LookupAll(nil, keys) {
						first := append(c.Replicas(nil, keys[i], 3), member{})[0]
						if owner != first || !c.IsUp(owner.Name) && name != "a client that gives up" {
							t.Fatalf("%s: the owner is %v, and the first replica %v", name, owner, first)
						}
					}
				}
			}
		}
	}
}

type noLocator struct{}

func (noLocator) New([]chash.Node) (chash.Locator, error) { return nil, nil }

func TestAnEmptyClusterRefusesAStrategyThatTakesNoMember(t *testing.T) {
	for _, c := range []struct {
		strategy chash.Strategy
		want     error
	}{
		{chash.Table{Slots: 1 << 25}, chash.ErrTooLarge},
		{chash.Table{Slots: 8}, chash.ErrTooLarge},
		{chash.HashTags(chash.Maglev{Slots: 1 << 25}), chash.ErrTooLarge},
		{chash.Ring{Points: 1 << 27}, chash.ErrTooLarge},
		{chash.MultiProbe{Points: -1}, chash.ErrInvalidOption},
		{chash.Zoned(chash.Table{Slots: 8}, byHash(1)), chash.ErrTooLarge},
		{chash.Zoned(chash.Ring{}, nil), chash.ErrInvalidOption},
		{noLocator{}, chash.ErrInvalidOption},
		{chash.HashTags(noLocator{}), chash.ErrInvalidOption},
	} {
		if _, err := chash.NewCluster[int](c.strategy); !errors.Is(err, c.want) {
			t.Errorf("%#v: got %v, want %v", c.strategy, err, c.want)
		}
	}
}
