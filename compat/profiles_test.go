package compat_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/chashtest"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// A line is a client with its settings, as "client,name=value,...".
type line string

func lineOf(client string, settings map[string]string) line {
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		client += "," + name + "=" + settings[name]
	}
	return line(client)
}

const goldenDir = "../testdata/golden/clients/"

// lines returns the first variant of each family of each client, and whatever
// else a golden file names in its first line.
var lines = sync.OnceValue(func() []line {
	all := make(map[string]line) // by the strategy that it gives
	add := func(l line) {
		s, err := compat.Client(parse(string(l)))
		if err != nil {
			panic(err)
		}
		all[fmt.Sprintf("%#v", s)] = l
	}
	for _, c := range profile.Clients(compat.Profiles()) {
		for _, f := range c.Variants {
			add(lineOf(c.Name, f.Settings(nil)[0]))
		}
	}
	files, _ := filepath.Glob(goldenDir + "*")
	for _, file := range files {
		text, _ := os.ReadFile(file)
		first, _, _ := strings.Cut(string(text), "\n")
		add(line(strings.TrimPrefix(first, "# ")))
	}
	return slices.Sorted(maps.Values(all))
})

func parse(text string) (name string, settings map[string]string) {
	fields := strings.Split(text, ",")
	settings = make(map[string]string)
	for _, field := range fields[1:] {
		name, value, _ := strings.Cut(field, "=")
		settings[name] = value
	}
	return fields[0], settings
}

func client(tb testing.TB, name string, settings map[string]string) chash.Strategy {
	tb.Helper()
	s, err := compat.Client(name, settings)
	testkit.Must(tb, err)
	return s
}

func (p line) strategy(tb testing.TB) chash.Strategy {
	name, settings := parse(string(p))
	return client(tb, name, settings)
}

func (p line) weighted(tb testing.TB) bool {
	_, err := p.strategy(tb).New(testkit.Nodes(1, 2))
	return err == nil
}

func (p line) nodes(tb testing.TB, n int) []chash.Node {
	if p.weighted(tb) {
		return testkit.Nodes(n, 1, 2, 3)
	}
	return testkit.Nodes(n)
}

func eachProfile(t *testing.T, test func(*testing.T, line)) {
	for _, p := range lines() {
		t.Run(string(p), func(t *testing.T) { test(t, p) })
	}
}

func TestContract(t *testing.T) {
	// Most profiles share their locator, so the quick run takes a few of each kind.
	quick := []line{
		"libmemcached", "spymemcached", "dalli", "pymemcache", "enyim", "nginx", "haproxy", "varnish", "grpc", "envoy",
		"go-redis", "go-zero", "serialx", "buraksezer", "mcrouter", "whalin", "jedis", "predis",
	}
	eachProfile(t, func(t *testing.T, p line) {
		if !slices.Contains(quick, p) {
			testkit.OnlyLong(t)
		}
		t.Parallel()
		testkit.Must(t, chashtest.TestStrategy(p.strategy(t), chashtest.Promises{Weighted: p.weighted(t)}))
	})
}

// eachVariant calls test with all that detection may try.
func eachVariant(t *testing.T, c profile.Client, test func(f profile.Family, settings map[string]string)) {
	t.Helper()
	for _, f := range c.Variants {
		for _, settings := range f.Settings([]string{"é", "{a}"}) {
			test(f, settings)
		}
	}
}

// Every detection reads the same families, so one whose keys are plain must leave them whole.
func TestListingVariantsLeavesThemAsTheyAre(t *testing.T) {
	for _, c := range profile.Clients(compat.Profiles()) {
		for _, f := range c.Variants {
			for _, a := range f.Axes {
				if len(slices.Compact(slices.Sorted(slices.Values(a.Values)))) < len(a.Values) {
					t.Errorf("%s: the values of %s are %q", c.Name, a.Setting, a.Values)
				}
			}
			keys := []string{"é", "{a}", "$a$"}
			want := fmt.Sprint(f.Settings(keys))
			for _, settings := range f.Settings([]string{"plain"}) {
				clear(settings)
			}
			if got := fmt.Sprint(f.Settings(keys)); got != want {
				t.Errorf("%s: got %.200s, want %.200s", c.Name, got, want)
			}
		}
	}
}

func TestVariantsAreAsDeclared(t *testing.T) {
	keys, nodes := append(testkit.Keys(100), "", "é{é}"), testkit.Nodes(7)
	renamed := testkit.Nodes(30)[23:]
	slices.Reverse(renamed)
	for _, c := range profile.Clients(compat.Profiles()) {
		if first := c.Variants[0].Settings(nil)[0]; len(first) > 0 {
			t.Errorf("%s: the first variant has the settings %v", c.Name, first)
		}
		eachVariant(t, c, func(f profile.Family, settings map[string]string) {
			l := testkit.New(t, client(t, c.Name, settings), nodes)
			owners := chash.IndexAll(l, nil, keys)
			others := chash.IndexAll(testkit.New(t, client(t, c.Name, settings), renamed), nil, keys)
			if f.ByPosition && !slices.Equal(owners, others) {
				t.Errorf("%s is not ByPosition", lineOf(c.Name, settings))
			}
			first := maps.Clone(settings)
			for _, a := range f.Axes {
				if a.OfKeys {
					first[a.Setting] = a.Values[0]
				}
			}
			maps.DeleteFunc(first, func(_, value string) bool { return value == "" })
			shared := profile.WithHasherOf(testkit.New(t, client(t, c.Name, first), nodes), l)
			if shared != nil && !slices.Equal(owners, chash.IndexAll(shared, nil, keys)) {
				t.Errorf("%s cannot share the ring of %v", lineOf(c.Name, settings), first)
			}
		})
	}
}

func TestLookupsAllocateNothing(t *testing.T) {
	keys := append(testkit.Keys(10), "", "a b\xff", "{tag}", strings.Repeat("k", 250), strings.Repeat("😀", 300))
	dst := make([]int, 0, len(keys))
	more := []line{
		"mcrouter,salt=s", "mcrouter,salt=s,weights=0.1", "mcrouter,salt=s,hash_func=Crc32", "predis,prefix=p",
		"jedis,keyTagPattern=DEFAULT_KEY_TAG_PATTERN", "whalin,hashingAlg=OLD_COMPAT_HASH",
	}
	for algorithm := range profile.PHPHashes {
		more = append(more, line("phpredis,algorithm="+algorithm))
	}
	for _, p := range slices.Concat(lines(), more) {
		l := testkit.New(t, p.strategy(t), p.nodes(t, 100))
		testkit.NoAllocs(t, string(p), func() {
			for _, key := range keys {
				l.Locate(key)
				l.Rank(dst, key, 3)
			}
			chash.IndexAll(l, dst, keys)
		})
	}
}

func TestBadLists(t *testing.T) {
	eachProfile(t, func(t *testing.T, p line) {
		for want, nodes := range map[error][]chash.Node{
			chash.ErrNoNodes:       nil,
			chash.ErrInvalidName:   chash.Nodes(""),
			chash.ErrDuplicateName: chash.Nodes("10.0.0.1:1", "10.0.0.1:1"),
			chash.ErrInvalidWeight: testkit.Nodes(2, -1),
			chash.ErrTooLarge:      make([]chash.Node, 1<<18+1),
		} {
			if l, err := p.strategy(t).New(nodes); l != nil || !errors.Is(err, want) {
				t.Errorf("got %v, want %v", err, want)
			}
		}
	})
}

func TestOddNamesNeverPanic(t *testing.T) {
	eachProfile(t, func(t *testing.T, p line) {
		for _, name := range []string{":", "/", "[", "]", "[]", "[]:", "/:", "/:1",
			"a/:1", ":1", "::", "unix:", "unix://", ":11211", "\xff", "a:99999"} {
			if l, err := p.strategy(t).New(chash.Nodes(name)); err == nil &&
				l.Locate("k") != name || err != nil && !errors.Is(err, chash.ErrInvalidName) {
				t.Errorf("name %q: %v", name, err)
			}
		}
	})
}

func TestProfilesAreTheClientsByDefault(t *testing.T) {
	nodes, keys := testkit.Nodes(5), testkit.Keys(50)
	for name, s := range compat.Profiles() {
		got, want := testkit.New(t, s, nodes), testkit.New(t, client(t, name, nil), nodes)
		if !slices.Equal(chash.IndexAll(got, nil, keys), chash.IndexAll(want, nil, keys)) {
			t.Errorf("%s places keys otherwise", name)
		}
	}
}
