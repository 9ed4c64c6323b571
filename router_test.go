package chash_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

func newRouter(tb testing.TB, c *chash.Cluster[int], factor float64) *chash.Router[int] {
	tb.Helper()
	r, err := chash.NewRouter(c, factor)
	testkit.Must(tb, err)
	return r
}

// The model works out each bound in whole numbers, and the member that must
// get each request, while the cluster changes under the leases.
func TestRouterPicksTheFirstMemberWithRoom(t *testing.T) {
	rival := benchKeys[slices.IndexFunc(benchKeys, func(key string) bool {
		return uint8(chash.XXHash(key)) == uint8(chash.XXHash("hot"))
	})]
	run := func(rt *rapid.T) {
		percent := rapid.SampledFrom([]int{100, 110, 125, 200}).Draw(rt, "factor")
		m := newModel(rt, base{strategy: chash.Rendezvous{}}, nil, poolList(8, 1, 3))
		r, loads := newRouter(t, m.cluster, float64(percent)/100), map[string]int{}
		var leases []chash.Lease[int]

		headroom := rapid.SampledFrom([]int{0, 2, -3}).Draw(rt, "headroom")
		r.SetHeadroom(headroom)

		acquire := func(key string, tried []string) {
			total, want := 0, member{}
			for _, x := range m.cluster.Live() {
				total += max(x.Weight, 1)
			}
			untried := slices.DeleteFunc(m.cluster.Replicas(nil, key, math.MaxInt), func(x member) bool {
				return slices.Contains(tried, x.Name)
			})
			if len(untried) > 0 {
				want = untried[max(0, slices.IndexFunc(untried, func(x member) bool {
					return (loads[x.Name]-max(headroom, 0))*100*total < percent*max(x.Weight, 1)*(len(leases)+1)
				}))]
			}
			lease, ok := r.AcquireExcept(key, tried...)
			if lease.Member != want || ok != (len(untried) > 0) {
				rt.Fatalf("loads %v: key %q goes to %v, want %v", loads, key, lease.Member, want)
			}
			if owner, _ := m.cluster.Lookup(key); lease.Overflowed() != (ok && want != owner) {
				rt.Fatalf("key %q of %v goes to %v, and Overflowed is %v", key, owner, want, lease.Overflowed())
			}
			if ok {
				leases = append(leases, lease)
				loads[lease.Name]++
			}
		}
		steps := rapid.StateMachineActions(m)
		steps["Acquire"] = func(rt *rapid.T) {
			// The last two share a place in the cache of ranks with "hot", or are too long for it.
			key := rapid.SampledFrom([]string{"hot", "warm", rival, strings.Repeat("k", 300)}).Draw(rt, "key")
			tried := rapid.OneOf(rapid.Just[[]string](nil), rapid.SliceOfN(anyName, 1, 12)).Draw(rt, "tried")
			for range rapid.IntRange(1, 30).Draw(rt, "requests") {
				acquire(key, tried)
			}
		}
		steps["Release"] = func(rt *rapid.T) {
			if len(leases) == 0 {
				rt.Skip("nothing is in flight")
			}
			i := rapid.IntRange(0, len(leases)-1).Draw(rt, "lease")
			leases[i].Release()
			leases[i].Release()
			loads[leases[i].Name]--
			leases = slices.Delete(leases, i, i+1)
		}
		steps[""] = func(rt *rapid.T) {
			for name, want := range loads {
				if got := r.Load(name); got != want {
					rt.Fatalf("%s has a load of %d, want %d", name, got, want)
				}
			}
		}
		rt.Repeat(steps)
	}
	rapid.Check(t, func(rt *rapid.T) {
		for range testkit.Size(30, 3) { // a few runs seldom reuse what a member has left behind
			run(rt)
		}
	})
}

func TestRouterUnderConcurrentCallersAndChanges(t *testing.T) {
	const callers, held, bound = 16, 5, 25 // ⌈1.25 × 80 / 4⌉, as four members stay up
	nodes := testkit.Nodes(6)
	for _, s := range []chash.Strategy{chash.Ring{Points: 8}, compat.Libketama{}} { // the second has no failover
		c := newCluster(t, s, nodes)
		r := newRouter(t, c, 1.25)
		var wg sync.WaitGroup
		wg.Go(func() {
			for range 300 {
				r.SetHeadroom(0)
				if err := errors.Join(c.MarkDown(nodes[0].Name), c.Remove(nodes[5].Name),
					c.MarkUp(nodes[0].Name), c.Add(members(nodes)[5])); err != nil {
					t.Error(err)
				}
			}
		})
		for range callers {
			wg.Go(func() {
				var leases [held]chash.Lease[int]
				for i := range 2000 {
					leases[i%held].Release()
					lease, ok := r.Acquire("hot")
					if load := r.Load(lease.Name); !ok || load > bound {
						t.Errorf("acquired %v, with a load of %d", ok, load)
						return
					}
					leases[i%held] = lease
				}
				for _, lease := range leases {
					lease.Release()
				}
			})
		}
		wg.Wait()
		for _, n := range nodes {
			if load := r.Load(n.Name); load != 0 {
				t.Errorf("%s is left with a load of %d", n.Name, load)
			}
		}
	}
}

func TestADrainedMemberGetsNoRequest(t *testing.T) {
	c := newCluster(t, chash.Rendezvous{}, nil)
	r := newRouter(t, c, 1)
	var drained atomic.Int64 // members of lower values are gone
	var done atomic.Bool
	var wg sync.WaitGroup
	defer wg.Wait()
	defer done.Store(true)
	for range 4 {
		wg.Go(func() {
			for !done.Load() {
				lease, ok := r.Acquire("k")
				if ok && int64(lease.Value) < drained.Load() {
					t.Errorf("%s is drained, and gets a request", lease.Name)
					done.Store(true)
				}
				lease.Release()
				runtime.Gosched()
			}
		})
	}
	for i := 1; i < 20_000 && !done.Load(); i++ {
		testkit.Must(t, c.Replace(member{Name: strconv.Itoa(i), Value: i}))
		for r.Load(strconv.Itoa(i-1)) > 0 {
			runtime.Gosched()
		}
		drained.Store(int64(i))
	}
}

func TestARequestFollowsAChangeThatOvertakesIt(t *testing.T) {
	for _, key := range benchKeys[:10] {
		change := func() {}
		c := newCluster(t, chash.Rendezvous{Hash: func(text string) uint64 {
			once := change
			change = func() {}
			once()
			return chash.XXHash(text)
		}}, chash.Nodes("old"))
		change = func() { testkit.Must(t, c.Replace(members(testkit.Nodes(5))...)) }
		lease, _ := newRouter(t, c, 1).Acquire(key)
		if owner, _ := c.Lookup(key); lease.Member != owner || lease.Overflowed() {
			t.Errorf("key %q goes to %v, want %v", key, lease.Member, owner)
		}
	}
}

// zipfTraffic routes 200,000 requests for Zipf keys to 100 nodes, with 2,000 in
// flight. It returns the highest load that any node had, over a fair share.
func zipfTraffic(tb testing.TB, factor float64) (peak float64) {
	r := newRouter(tb, newCluster(tb, chash.Table{}, testkit.Nodes(100)), factor)
	zipf, keys := rand.NewZipf(rand.New(rand.NewPCG(1, 1)), 1.1, 1, testkit.KeyCount-1), testkit.Keys(testkit.KeyCount)
	leases := make([]chash.Lease[int], 2000)
	for i := range 200_000 {
		lease := &leases[i%len(leases)]
		lease.Release()
		*lease, _ = r.Acquire(keys[zipf.Uint64()])
		peak = max(peak, float64(r.Load(lease.Name))/20)
	}
	return peak
}

const unbounded = 100 // any of 100 nodes may take every request

func TestRouterFlattensZipfKeys(t *testing.T) {
	with, without := zipfTraffic(t, 1.25), zipfTraffic(t, unbounded)
	if with > 1.25 || without < 10 {
		t.Errorf("the peak is %v with the bound, and %v without", with, without)
	}
}

func TestHeadroomKeepsEvenTrafficAtItsOwners(t *testing.T) {
	c := newCluster(t, chash.Rendezvous{}, testkit.Nodes(100))
	diverted := func(headroom int) (share float64) {
		r, leases := newRouter(t, c, 1.25), make([]chash.Lease[int], 100)
		r.SetHeadroom(headroom)
		for i, key := range benchKeys[:20_000] {
			leases[i%100].Release()
			leases[i%100], _ = r.Acquire(key)
			if owner, _ := c.Lookup(key); leases[i%100].Member != owner {
				share += 1.0 / 20_000
			}
		}
		for range 300 {
			if lease, _ := r.Acquire("hot"); r.Load(lease.Name) > 5+headroom { // ⌈1.25 × 400 / 100⌉
				t.Fatalf("a hot key gives a load of %d", r.Load(lease.Name))
			}
		}
		return share
	}
	without, with := diverted(0), diverted(4)
	t.Logf("%.2f%% are diverted, and %.2f%% with headroom", 100*without, 100*with)
	if without < 0.1 || with >= 0.01 {
		t.Error("want many, and under 1%")
	}
}

func TestAnOldLeaseReleasesNoNewRequest(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		c := newCluster(t, chash.Rendezvous{}, chash.Nodes("a"))
		r := newRouter(t, c, 1)
		var ended []chash.Lease[int]
		for _, name := range rapid.SliceOf(rapid.SampledFrom([]string{"a", "b"})).Draw(rt, "members") {
			testkit.Must(t, c.Replace(member{Name: name})) // while the router is idle
			lease, _ := r.Acquire("k")
			for _, old := range ended {
				old.Release()
			}
			if r.Load(name) != 1 {
				rt.Fatalf("after %d requests, the load is %d", len(ended), r.Load(name))
			}
			lease.Release()
			ended = append(ended, lease)
		}
	})
}

func TestARetryGoesOnWhereAClientGivesUp(t *testing.T) {
	r := newRouter(t, newCluster(t, compat.Libketama{}, chash.Nodes("a", "b", "c")), 1)
	var tried []string
	for range 4 {
		if lease, ok := r.AcquireExcept("k", tried...); ok {
			tried = append(tried, lease.Name)
		}
	}
	if !slices.Equal(slices.Sorted(slices.Values(tried)), []string{"a", "b", "c"}) {
		t.Errorf("the tries went to %v", tried)
	}
}

func TestRetriesSpreadWhereAClientGivesUp(t *testing.T) {
	c := newCluster(t, compat.Libketama{}, testkit.Nodes(10))
	r, retries := newRouter(t, c, unbounded), make([]int, 10)
	for _, key := range benchKeys[:1000] {
		owner, _ := c.Lookup(key)
		lease, _ := r.AcquireExcept(key, owner.Name)
		retries[lease.Value]++
	}
	if slices.Max(retries) > 150 {
		t.Errorf("the members get %v retries", retries)
	}
}

func TestRouterAllocatesNothing(t *testing.T) {
	r := newRouter(t, newCluster(t, chash.Ring{}, testkit.Nodes(20)), 1.25)
	testkit.NoAllocs(t, "Acquire", func() {
		var leases [8]chash.Lease[int]
		for i := range leases {
			leases[i], _ = r.Acquire("hot")
		}
		for _, lease := range leases {
			lease.Release()
		}
	})
}

func TestRouterRefusesBadFactors(t *testing.T) {
	for _, factor := range []float64{0, 0.99, -2, math.NaN(), math.Inf(1)} {
		if _, err := chash.NewRouter(newCluster(t, chash.Ring{}, nil), factor); !errors.Is(err,
			chash.ErrInvalidOption) {
			t.Errorf("factor %v: %v", factor, err)
		}
	}
	if _, err := chash.NewRouter[int](nil, 2); !errors.Is(err, chash.ErrInvalidOption) {
		t.Errorf("no cluster: %v", err)
	}
	if lease, ok := new(chash.Router[int]).Acquire("k"); ok {
		t.Errorf("the zero Router finds %v", lease)
	}
}

func TestTheBoundIsNotRoundedUp(t *testing.T) {
	r := newRouter(t, newCluster(t, chash.Rendezvous{}, chash.Nodes("a", "b")), 1.1)
	for range 100 {
		r.Acquire("hot")
	}
	if got := max(r.Load("a"), r.Load("b")); got != 55 {
		t.Errorf("the owner has %d of 100 requests, want 1.1 × 50", got)
	}
}

func TestARemovedMemberKeepsItsLastRequest(t *testing.T) {
	c := newCluster(t, chash.Rendezvous{}, chash.Nodes("old"))
	r := newRouter(t, c, 1)
	lease, _ := r.Acquire("k")
	testkit.Must(t, c.Replace(member{Name: "new"}))
	r.Acquire("k")
	before := r.Load("old")
	lease.Release()
	if before != 1 || r.Load("old") != 0 || r.Load("new") != 1 {
		t.Errorf("old has %d requests and then %d, and new %d", before, r.Load("old"), r.Load("new"))
	}
}

// There are more keys than the Router keeps ranks for, and all have one length. Each
// comes before and after keys that are too long to be kept, and share its place.
func TestEachKeyOverflowsDownItsOwnRank(t *testing.T) {
	c := newCluster(t, chash.Rendezvous{}, testkit.Nodes(20))
	r := newRouter(t, c, unbounded)
	var long [256][]string
	for _, key := range benchKeys[:3000] {
		key = strings.Repeat("k", 256) + key
		long[uint8(chash.XXHash(key))] = append(long[uint8(chash.XXHash(key))], key)
	}
	var keys []string
	for _, key := range benchKeys[:600] {
		keys = append(append(append(keys, key), prefix(long[uint8(chash.XXHash(key))], 2)...), key)
	}
	for _, key := range keys {
		rank := c.Replicas(nil, key, 2)
		if lease, _ := r.AcquireExcept(key, rank[0].Name); lease.Member != rank[1] {
			t.Fatalf("key %q goes to %v, want %v", key, lease.Member, rank[1])
		}
	}
}

func TestOnlyAShortKeysRankIsKept(t *testing.T) {
	for length, want := range map[int]int{0: 1, 256: 1, 257: 3} {
		ranks := 0
		r := newRouter(t, newCluster(t, careless{0, func(dst []int, _ int) []int {
			ranks++
			return append(dst, 0, 1)
		}}, chash.Nodes("a", "b")), unbounded)
		for range 3 {
			r.AcquireExcept(strings.Repeat("k", length), "a")
		}
		if ranks != want {
			t.Errorf("a key of %d bytes is ranked %d times, want %d", length, ranks, want)
		}
	}
}
