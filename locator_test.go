package chash_test

import (
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"weak"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/testkit"
)

// number is a hash that lets a test pick a key's place.
func number(key string) uint64 {
	n, _ := strconv.ParseUint(key, 10, 64)
	return n
}

func TestSharedKetamaPoint(t *testing.T) {
	const small, large, point = "10.0.2.161:11211", "10.0.2.53:11211", "3152960057"
	s := chash.Ketama{Hash: number}
	for _, names := range [][]string{{small, large}, {large, small}} {
		names = append(names, testkit.Names(testkit.Nodes(50))...)
		l := testkit.New(t, s, chash.Nodes(names...))
		if rank := l.Rank(nil, point, 2); names[rank[0]] != small || names[rank[1]] != large {
			t.Errorf("the shared point ranks %s, %s", names[rank[0]], names[rank[1]])
		}
		names = slices.DeleteFunc(names, func(name string) bool { return name == small })
		if got := testkit.New(t, s, chash.Nodes(names...)).Locate(point); got != large {
			t.Errorf("without %s, the point belongs to %s", small, got)
		}
	}
}

func TestKetamaPointsOfTheJavaClient(t *testing.T) {
	l := testkit.New(t, chash.Ketama{Hash: number}, chash.Nodes("/127.0.0.1:11211", "/127.0.0.1:11311"))
	for key, want := range map[string]int{"42540355": 0, "42540356": 1, "52869756": 1, "66469197": 1, "96001103": 1} {
		if got := l.Index(key); got != want {
			t.Errorf("hash %s goes to node %d, want %d", key, got, want)
		}
	}
}

func TestLabelsNeverRunTogether(t *testing.T) {
	nodes := chash.Nodes("1", "11", "member", "member1", "member-1", "member-node1")
	for points, with := range map[int]func(chash.Hash) chash.Strategy{
		160: func(h chash.Hash) chash.Strategy { return chash.Ring{Hash: h} },
		250: func(h chash.Hash) chash.Strategy { return chash.FNVRing{Hash: h} },
	} {
		labels := make(map[string]bool)
		testkit.New(t, with(func(label string) uint64 { labels[strings.Clone(label)] = true; return 0 }), nodes)
		if len(labels) != points*len(nodes) {
			t.Errorf("%d distinct labels, want %d", len(labels), points*len(nodes))
		}
	}
}

// A quadratic build of the long run's 320,000 points would outlast the test's timeout.
func TestPoorHashes(t *testing.T) {
	hashes := map[string]chash.Hash{
		"zero":     func(string) uint64 { return 0 },
		"all ones": func(string) uint64 { return math.MaxUint64 },
		"15 bits":  lowBits(15),
		"32 bits":  lowBits(32),
		"top half": func(key string) uint64 { return chash.XXHash(key) << 32 },
		"clumps":   func(key string) uint64 { return chash.XXHash(key) & 0x8000_3fff },
	}
	eachSubject(t, func(t *testing.T, s subject) {
		nodes := testkit.Nodes(testkit.Size(200, 2000))
		if s.name == "Table" {
			nodes = nodes[:40] // it hashes no name with the option
		}
		for name, hash := range hashes {
			l := testkit.New(t, s.with(hash), nodes)
			for _, key := range testkit.Keys(5) {
				rank := l.Rank(nil, key, math.MaxInt)
				if rank[0] != l.Index(key) || !slices.Equal(rank[:3], l.Rank(nil, key, 3)) {
					t.Fatalf("%s: Index is %d, Rank of 3 %v, Rank of all %v...",
						name, l.Index(key), l.Rank(nil, key, 3), rank[:3])
				}
				if slices.Sort(rank); len(slices.Compact(rank)) != len(nodes) {
					t.Fatalf("%s: Rank misses nodes", name)
				}
			}
		}
	})
}

func TestBadLists(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		for _, c := range []struct {
			nodes   []chash.Node
			want    error
			mention string
		}{
			{nil, chash.ErrNoNodes, ""},
			{chash.Nodes("a", ""), chash.ErrInvalidName, "node 1"},
			{chash.Nodes("a", "b", "a"), chash.ErrDuplicateName, `"a"`},
			{[]chash.Node{{"a", 1}, {"b", -1}}, chash.ErrInvalidWeight, `"b"`},
			{[]chash.Node{{"a", 1}, {"b", math.MaxInt}}, chash.ErrTooLarge, `"b"`},
			{make([]chash.Node, 1<<18+1), chash.ErrTooLarge, "262145 nodes"},
		} {
			l, err := s.with(nil).New(c.nodes)
			if l != nil || !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.mention) {
				t.Errorf("got %v, want %v with %s", err, c.want, c.mention)
			}
		}
	})
}

func TestBadOptionsAreRefusedAtOnce(t *testing.T) {
	one, heavy := chash.Nodes("a"), []chash.Node{{"a", 500_000}}
	for _, c := range []struct {
		strategy chash.Strategy
		nodes    []chash.Node
		want     error
		mention  string
	}{
		{chash.Ring{Points: -1}, one, chash.ErrInvalidOption, "Points"},
		{chash.Ring{Points: math.MaxInt}, one, chash.ErrTooLarge, "Points"},
		{chash.Ring{}, heavy, chash.ErrTooLarge, "419430"},
		{chash.Ketama{}, heavy, chash.ErrTooLarge, "419430"},
		{chash.FNVRing{}, heavy, chash.ErrTooLarge, "268435"},
		{chash.MultiProbe{Points: -1}, one, chash.ErrInvalidOption, "Points"},
		{chash.MultiProbe{Points: math.MaxInt}, one, chash.ErrTooLarge, "Points"},
		{chash.MultiProbe{Points: 1 << 26}, chash.Nodes("a", "b"), chash.ErrTooLarge, "2 nodes"},
		{chash.Table{Slots: -1}, one, chash.ErrInvalidOption, "Slots"},
		{chash.Table{Slots: 1<<24 + 1}, one, chash.ErrTooLarge, "Slots"},
		{chash.Table{}, testkit.Nodes(16385), chash.ErrTooLarge, "set Table.Slots to at least 262160"},
		{chash.Table{Slots: 1 << 24}, testkit.Nodes(65537), chash.ErrTooLarge, "use MultiProbe"},
		{chash.Maglev{Slots: 1}, one, chash.ErrInvalidOption, "prime"},
		{chash.Maglev{Slots: 65536}, one, chash.ErrInvalidOption, "prime"},
		{chash.Maglev{Slots: 7}, testkit.Nodes(8), chash.ErrTooLarge, "raise Maglev.Slots"},
		{chash.HashTags(nil), one, chash.ErrInvalidOption, "nil"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := c.strategy.New(c.nodes)
		runtime.ReadMemStats(&after)
		if !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.mention) {
			t.Errorf("%#v: got %v, want %v with %q", c.strategy, err, c.want, c.mention)
		}
		if spent := after.TotalAlloc - before.TotalAlloc; spent > 1<<16 {
			t.Errorf("%#v: spent %d bytes before refusing", c.strategy, spent)
		}
	}
}

func TestLongLists(t *testing.T) {
	testkit.OnlyLong(t) // it builds rings of 25 million points
	nodes := testkit.Nodes(100_001)
	eachSubject(t, func(t *testing.T, s subject) {
		if s.name == "Table" {
			return // TestBadOptionsAreRefusedAtOnce has its limit
		}
		l, high := testkit.New(t, s.with(nil), nodes), 0
		for _, key := range testkit.Keys(1000) {
			if rank := l.Rank(nil, key, 2); rank[0] != l.Index(key) || rank[0] == rank[1] {
				t.Fatalf("key %q: Index %d, Rank %v", key, l.Index(key), rank)
			}
			high += l.Index(key) / 50_001
		}
		if high < 400 || high > 600 {
			t.Errorf("the second half of the list owns %d of 1000 keys", high)
		}
	})
}

func TestManyGoroutinesGetOneAnswer(t *testing.T) {
	keys := testkit.Keys(8)
	eachSubject(t, func(t *testing.T, s subject) {
		for _, hash := range []chash.Hash{nil, chash.Murmur3} {
			l := testkit.New(t, s.with(hash), testkit.Nodes(40, 1, 2))
			answer := func() []int { return l.Rank(l.Rank(chash.IndexAll(l, nil, keys), keys[0], 3), keys[1], 40) }
			want := answer()
			var wg sync.WaitGroup
			for range testkit.Size(100, 1000) {
				wg.Go(func() {
					if got := answer(); !slices.Equal(got, want) {
						t.Errorf("got %v, want %v", got, want)
					}
				})
			}
			wg.Wait()
		}
	})
}

// A pool lends a buffer twice only if its first user is interrupted, and that shows only
// if the second has another key. So these calls are long, and are interrupted all the time.
func TestInterruptedCallsShareNoBuffer(t *testing.T) {
	nodes, keys := testkit.Nodes(300, 1, 2), testkit.Keys(80)
	for _, inner := range []chash.Strategy{chash.Rendezvous{}, chash.MultiProbe{}, chash.Ring{Points: 8}} {
		for _, s := range []chash.Strategy{chash.HashTags(inner), chash.Zoned(inner, byHash(12))} {
			c := newCluster(t, s, nodes)
			testkit.Must(t, c.MarkDown(nodes[0].Name))
			var wg sync.WaitGroup
			for own := range slices.Chunk(keys, 10) {
				answer := func() []member { return c.Replicas(c.LookupAll(nil, own), own[0], 250) }
				want := answer()
				wg.Go(func() {
					var stats runtime.MemStats
					for i := range testkit.Size(200, 500) {
						if !slices.Equal(answer(), want) {
							t.Errorf("%T in %T: the answer for %q has changed", inner, s, own[0])
							return
						}
						if i%8 == 0 {
							runtime.ReadMemStats(&stats) // which interrupts every other goroutine
						}
					}
				})
			}
			wg.Wait()
		}
	}
}

func TestLookupsAllocateNothing(t *testing.T) {
	keys := append(testkit.Keys(200), "", "{tag}", strings.Repeat("k", 100_000))
	bytes, dst := []byte(keys[len(keys)-1]), make([]int, 0, len(keys))
	eachSubject(t, func(t *testing.T, s subject) {
		for _, strategy := range []chash.Strategy{s.with(nil), chash.HashTags(s.with(nil))} {
			for _, nodes := range [][]chash.Node{testkit.Nodes(100), testkit.Nodes(20, 1, 2, 3)} {
				l := testkit.New(t, strategy, nodes)
				testkit.NoAllocs(t, "lookups", func() {
					for _, key := range keys {
						l.Locate(key)
						l.Index(key)
						l.Rank(dst, key, 3)
					}
					l.Rank(dst, "all", len(nodes))
					chash.IndexAll(l, dst, keys)
					if nodes[chash.IndexBytes(l, bytes)].Name != chash.LocateBytes(l, bytes) ||
						chash.IndexBytes(l, nil) != l.Index("") {
						t.Error("lookups of bytes disagree")
					}
				})
			}
		}
	})
}

func TestIndexAllAtEverySize(t *testing.T) {
	keys := vectors.Keys(t)
	eachSubject(t, func(t *testing.T, s subject) {
		for _, strategy := range []chash.Strategy{s.with(nil), s.with(chash.MD5), chash.HashTags(s.with(nil))} {
			l, want := testkit.New(t, strategy, testkit.Nodes(20, 1, 2)), []int{-1}
			for n, key := range keys[:300] {
				if got := chash.IndexAll(l, []int{-1}, keys[:n]); !slices.Equal(got, want) {
					t.Fatalf("%d keys: %v, want %v", n, got, want)
				}
				want = append(want, l.Index(key))
			}
		}
	})
}

func TestGroupByOwner(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l, err := chash.Ketama{}.New(testkit.Nodes(rapid.IntRange(1, 30).Draw(t, "nodes")))
		if err != nil {
			t.Fatal(err)
		}
		keys := rapid.SliceOf(rapid.String()).Draw(t, "keys")
		want := make(map[int][]string)
		for _, key := range keys {
			want[l.Index(key)] = append(want[l.Index(key)], key)
		}

		// A loop that ends early must leave nothing behind for the next call.
		groups, panics := rapid.IntRange(0, 3).Draw(t, "groups"), rapid.Bool().Draw(t, "panics")
		func() {
			defer func() {
				if got := recover(); got != nil && got != "in the loop" {
					t.Fatalf("GroupByOwner panics: %v", got)
				}
			}()
			for range chash.GroupByOwner(l, nil, keys) {
				if groups--; groups >= 0 {
					continue
				}
				if panics {
					panic("in the loop")
				}
				break
			}
		}()

		buf := [][]string{nil, make([]string, 5), keys}[rapid.IntRange(0, 2).Draw(t, "buf")]
		got := make(map[int][]string)
		for owner, group := range chash.GroupByOwner(l, buf, keys) {
			got[owner] = append(group, "appended")[:len(group)] // must not reach the next group
		}
		for owner := range l.Nodes() {
			if !slices.Equal(got[owner], want[owner]) || len(got) != len(want) {
				t.Fatalf("groups %v, want %v", got, want)
			}
		}
	})
}

func TestGroupByOwnerAllocatesNothing(t *testing.T) {
	l, keys, buf := testkit.New(t, chash.Ketama{}, testkit.Nodes(100)), testkit.Keys(500), make([]string, 500)
	testkit.NoAllocs(t, "GroupByOwner", func() {
		total := 0
		for _, group := range chash.GroupByOwner(l, buf, keys) {
			total += len(group)
		}
		if total != len(keys) {
			t.Errorf("%d keys in the groups", total)
		}
	})
}

func TestHashTags(t *testing.T) {
	nodes := testkit.Nodes(1000)
	plain, tagged := testkit.New(t, chash.Jump{}, nodes), testkit.New(t, chash.HashTags(chash.Jump{}), nodes)
	for key, tag := range map[string]string{
		"{user}:a": "user", "x{user}{b}": "user", "{{a}}": "{a", "}a{b}": "b",
		"": "", "plain": "plain", "{}{a}": "{}{a}", "{a": "{a",
	} {
		if tagged.Locate(key) != plain.Locate(tag) {
			t.Errorf("key %q is not placed as %q", key, tag)
		}
	}
}

func TestHashLocators(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		for _, strategy := range []chash.Strategy{s.with(number), chash.Zoned(s.with(number), byHash(3))} {
			l, dst := testkit.New(t, strategy, testkit.Nodes(9, 1, 2)).(chash.HashLocator), make([]int, 0, 4)
			rapid.Check(t, func(t *rapid.T) {
				hash := rapid.Uint64().Draw(t, "hash")
				key := strconv.FormatUint(hash, 10)
				if l.IndexHash(hash) != l.Index(key) || !slices.Equal(l.RankHash(dst, hash, 4), l.Rank(nil, key, 4)) {
					t.Fatalf("%d and %v, but for the key %v",
						l.IndexHash(hash), l.RankHash(dst, hash, 4), l.Rank(nil, key, 4))
				}
			})
			testkit.NoAllocs(t, "a number", func() { l.RankHash(dst, uint64(l.IndexHash(7)), 4) })
		}
	})
}

// The doc of HashLocator says which strategies may be given plain ids.
func TestSequentialIDs(t *testing.T) {
	eachSubject(t, func(t *testing.T, s subject) {
		l, counts := testkit.New(t, s.with(nil), testkit.Nodes(10)).(chash.HashLocator), make([]int, 10)
		for id := range uint64(10_000) {
			counts[l.IndexHash(id)]++
		}
		if even := slices.Max(counts) < 1130; s.name != "Rendezvous" && even == (s.isRing()) {
			t.Errorf("the counts are %v", counts)
		}
	})
}

func TestMemoryOfANode(t *testing.T) {
	for _, c := range []struct {
		strategy    chash.Strategy
		nodes, most int
	}{
		{chash.Ketama{}, 1000, 9 * 160},
		{chash.MultiProbe{}, 1000, 2300},
		{chash.MultiProbe{}, 934, 2300}, // its table has just doubled
	} {
		nodes := testkit.Nodes(c.nodes)
		held := mem.Held(func() chash.Locator { return testkit.New(t, c.strategy, nodes) })
		if each := int(held) / c.nodes; each > c.most {
			t.Errorf("%T: each of %d nodes takes %d bytes", c.strategy, c.nodes, each)
		}
	}
}

// A collection moves what pools hold to their second level, so after one they still have it.
func TestPoolsLetGoOfKeys(t *testing.T) {
	for _, s := range []chash.Strategy{
		chash.HashTags(chash.Ketama{}), chash.Zoned(chash.MultiProbe{}, byHash(3)),
		compat.Libketama{}, compat.Pymemcache{},
	} {
		c, text := newCluster(t, s, testkit.Nodes(5)), strings.Repeat("key{tag}", 100)
		r, held := newRouter(t, c, 1), weak.Make(&mem.Bytes(text)[0])
		keys := slices.Repeat([]string{text[:40]}, 50)
		for owner := range c.GroupByOwner(nil, keys) {
			r.AcquireExcept(text[:40], owner.Name)
		}
		runtime.GC()
		if held.Value() != nil {
			t.Errorf("%T: the keys are still alive", s)
		}
		runtime.KeepAlive(r)
	}
}

// AllocsPerRun would not see this: it warms the pools first, and rounds down.
func TestIndexAllocatesNothingAfterACollection(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	nodes := withWeights(testkit.Nodes(40), "distinct")
	eachSubject(t, func(t *testing.T, s subject) {
		l, least := testkit.New(t, s.with(nil), nodes), uint64(math.MaxUint64)
		for try := 0; try < 3 && least > 0; try++ { // the runtime may allocate too
			var before, after runtime.MemStats
			runtime.GC()
			runtime.GC()
			runtime.ReadMemStats(&before)
			for _, key := range benchKeys[:3000] {
				l.Index(key)
			}
			runtime.ReadMemStats(&after)
			least = min(least, after.Mallocs-before.Mallocs)
		}
		if least > 0 {
			t.Errorf("%d allocations", least)
		}
	})
}

func TestHashesAllocateNothing(t *testing.T) {
	long := strings.Repeat("k", 1000)
	for _, h := range hashFuncs {
		testkit.NoAllocs(t, h.name, func() {
			for start := range len(long) + 1 { // every length and alignment
				h.hash(long[start:])
			}
		})
	}
}

func TestSeededTiersDoNotEcho(t *testing.T) {
	const keys = 16_000
	eachSubject(t, func(t *testing.T, s subject) {
		if s.isRing() {
			t.Skip("a ring is uneven by itself")
		}
		peak := func(zoneHash, storeHash chash.Hash) float64 {
			zones := testkit.New(t, s.with(zoneHash), testkit.Nodes(4))
			stores := testkit.New(t, s.with(storeHash), testkit.Nodes(4))
			var counts [16]float64
			for _, key := range benchKeys[:keys] {
				counts[4*zones.Index(key)+stores.Index(key)]++
			}
			return slices.Max(counts[:]) * 16 / keys
		}
		const noise = 4 * 0.031 // four standard errors of a count of 1,000
		if same, seeded := peak(nil, nil), peak(chash.Seeded(1), chash.Seeded(2)); same < 3.5 || seeded > 1+noise {
			t.Errorf("the peak is %.2f with one hash, and %.2f with two seeds", same, seeded)
		}
	})
}
