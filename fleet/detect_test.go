package fleet_test

import (
	"errors"
	"iter"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

const vectors testkit.Vectors = "../testdata/vectors"

func observe(l chash.Locator, keys []string) iter.Seq2[string, string] {
	return func(yield func(string, string) bool) {
		for _, key := range keys {
			if !yield(key, l.Locate(key)) {
				return
			}
		}
	}
}

func detect(t *testing.T, s chash.Strategy, nodes []chash.Node, keys []string) fleet.Detection {
	t.Helper()
	d, err := fleet.Detect(nodes, observe(testkit.New(t, s, nodes), keys))
	testkit.Must(t, err)
	return d
}

func names(m fleet.Match, name string) bool {
	return slices.ContainsFunc(m.Candidates, func(c fleet.Candidate) bool { return c.Name == name })
}

// The pairs are what real clients did, in each one's first case of three nodes or more.
func TestDetectsRecordedClients(t *testing.T) {
	keys := vectors.Keys(t)
	cases := vectors.AllCases(t)
	for _, client := range compat.Clients() {
		i := slices.IndexFunc(cases, func(c testkit.Case) bool {
			return c.Client == client && len(c.Nodes) >= 3 && len(c.Down) == 0 && len(c.Owners) == len(keys) &&
				c.Settings["slots"] == ""
		})
		if i < 0 || client == "kafka" {
			continue
		}
		t.Run(client, func(t *testing.T) {
			if client != "libmemcached" {
				testkit.OnlyLong(t)
			}
			t.Parallel()
			checkDetects(t, cases[i], keys)
		})
	}
}

func TestDetectsRecordedSettings(t *testing.T) {
	testkit.OnlyLong(t)
	for client, chosen := range map[string][]string{
		"mcrouter":            {"crc32-10", "weighted-3"},
		"perl-memcached-fast": {"ketama-weighted-spellings-3"},
		"whalin":              {"old-compat-raw-25", "consistent-weighted-10"},
		"jedis":               {"unnamed-md5-tags-25", "named-tags-10", "named-2.9-md5-weighted-10"},
		"predis":              {"hashring-half-php-8.2-7", "ketama-weighted-10"},
		"phpredis":            {"algorithm-fnv1a32-10", "consistent-sha1-3"},
		"redis-rb":            {"v4-3"},
	} {
		cases := vectors.Cases(t, client)
		for _, name := range chosen {
			c := cases[slices.IndexFunc(cases, func(c testkit.Case) bool { return c.Name == name })]
			t.Run(client+"/"+name, func(t *testing.T) { checkDetects(t, c, vectors.Keys(t)) })
		}
	}
}

func checkDetects(t *testing.T, c testkit.Case, keys []string) {
	pairs := make(map[string]string)
	for i, owner := range c.Owners {
		if owner != nil {
			pairs[keys[i]] = c.Nodes[*owner].Name
		}
	}
	d, err := fleet.Detect(c.NodeList(t), maps.All(pairs))
	testkit.Must(t, err)
	fits := func(m fleet.Match) bool { return m.Proven && m.Agreed == d.Checked && names(m, c.Client) }
	if !slices.ContainsFunc(d.Matches, fits) {
		t.Errorf("%s: %s: %+v", c.Name, d.Verdict, d.Matches[:2])
	}
}

// On four nodes, mcrouter's 31 bits of CRC-32 are as good as gomemcache's 32.
func TestDetectNamesTheKeysThatMcrouterCuts(t *testing.T) {
	testkit.OnlyLong(t)
	d := detect(t, compat.Gomemcache{}, testkit.Nodes(4), testkit.Keys(300))
	if !names(d.Matches[1], "mcrouter") || d.DifferOn != "keys that start with a slash" {
		t.Errorf("%s, and they differ on %q: %+v", d.Verdict, d.DifferOn, d.Matches[:2])
	}
}

func TestDetectsARingOfManyNodes(t *testing.T) {
	testkit.OnlyLong(t)
	d := detect(t, compat.Jedis{Named: true}, testkit.Nodes(150, 1, 2), testkit.Keys(300))
	if m := d.Matches[0]; !m.Proven || m.Agreed != 300 || !names(m, "jedis") {
		t.Errorf("%s: %+v", d.Verdict, m)
	}
}

func TestDetectRefusesTooManyLongKeys(t *testing.T) {
	nodes := testkit.Nodes(2)
	keys := slices.Repeat([]string{strings.Repeat("k", 1<<20)}, 17)
	_, err := fleet.Detect(nodes, observe(testkit.New(t, chash.Jump{}, nodes), keys))
	if !errors.Is(err, chash.ErrTooLarge) || !strings.Contains(err.Error(), "16777216 bytes") {
		t.Errorf("got %v", err)
	}
}

// BenchmarkDetect has 1,000 nodes and 10,000 pairs, for which the limit is 10 s.
func BenchmarkDetect(b *testing.B) {
	for name, weights := range map[string][]int{"equal": {1}, "weighted": {1, 5, 10}, "heavy": {10}} {
		b.Run(name, func(b *testing.B) {
			nodes := testkit.Nodes(1000, weights...)
			pairs := observe(testkit.New(b, compat.Predis{}, nodes), testkit.Keys(10_000))
			for b.Loop() {
				_, err := fleet.Detect(nodes, pairs)
				testkit.Must(b, err)
			}
		})
	}
}

func TestEveryNameIsTried(t *testing.T) {
	d := detect(t, chash.Table{}, testkit.Nodes(3), testkit.Keys(12_000))
	if d.Verdict != fleet.Fits || d.Pairs != 12_000 || d.Checked != 10_000 ||
		d.Matches[0].Candidates[0].Go != "chash.Table{}" || d.Skipped != nil {
		t.Errorf("%s on %d of %d: %+v; skipped %v", d.Verdict, d.Checked, d.Pairs, d.Matches[0], d.Skipped)
	}
	for _, name := range slices.Concat(compat.Clients(), fleet.Strategies()) {
		tried := slices.ContainsFunc(d.Matches, func(m fleet.Match) bool { return names(m, name) })
		if tried == (name == "php-memcached" || name == "kafka") { // only another name, and no fleet
			t.Errorf("%s is tried: %v", name, tried)
		}
	}
	if !slices.IsSortedFunc(d.Matches, func(a, b fleet.Match) int { return b.Agreed - a.Agreed }) {
		t.Error("the matches are not best first")
	}
}

func TestIdenticalPlacementsAreOneMatch(t *testing.T) {
	testkit.OnlyLong(t)
	// At 25 nodes libmemcached has 39 digests a node, and parts from libketama.
	for n, want := range map[int]bool{5: true, 25: false} {
		nodes := testkit.Nodes(n)
		for i := range nodes {
			nodes[i].Name = strings.Replace(nodes[i].Name, "11211", "11212", 1)
		}
		d := detect(t, compat.Libketama{}, nodes, vectors.Keys(t))
		if m := d.Matches[0]; m.Agreed != d.Checked || !names(m, "libketama") || names(m, "libmemcached") != want ||
			names(m, "enyim") { // which differs on the few keys below the smallest point
			t.Errorf("%d nodes: %s, %+v", n, d.Verdict, d.Matches[0])
		}
	}
}

func TestDoubts(t *testing.T) {
	testkit.OnlyLong(t)
	nodes, keys := testkit.Nodes(5), testkit.Keys(300)
	if d := detect(t, chash.Ring{Points: 3}, nodes, keys); d.Verdict != fleet.NoFit {
		t.Errorf("an unknown placement: %s", d.Verdict)
	}
	if d := detect(t, chash.Jump{}, nodes, slices.Repeat(keys[:5], 60)); d.Verdict != fleet.Ambiguous {
		t.Errorf("five keys: %s", d.Verdict)
	}

	// Without a hash tag among the keys, go-redis looks like plain Rendezvous.
	d := detect(t, chash.Rendezvous{}, nodes, keys)
	if d.Verdict != fleet.Ambiguous || !strings.Contains(d.Witness, "{") {
		t.Fatalf("%s, with the witness %q", d.Verdict, d.Witness)
	}
	d = detect(t, chash.Rendezvous{}, nodes, append(keys, d.Witness))
	if d.Verdict != fleet.Fits || names(d.Matches[0], "go-redis") {
		t.Errorf("with the witness: %s, %+v", d.Verdict, d.Matches[0])
	}
}

func TestDetectSaysWhatItSkipped(t *testing.T) {
	d := detect(t, compat.Libketama{}, testkit.Nodes(5, 4096, 8192), testkit.Keys(300))
	notes := strings.Join(d.Skipped, "\n")
	if !names(d.Matches[0], "libketama") || !strings.Contains(notes, "ketama: the weights are too large") ||
		!strings.Contains(notes, "beit: invalid weight") {
		t.Errorf("%+v, and skipped:\n%s", d.Matches[0], notes)
	}
	if slices.ContainsFunc(d.Matches, func(m fleet.Match) bool { return names(m, "beit") }) {
		t.Error("beit is a candidate, though it was skipped")
	}
	for want, nodes := range map[error][]chash.Node{chash.ErrNoNodes: nil, chash.ErrUnknownNode: chash.Nodes("a")} {
		if _, err := fleet.Detect(nodes, maps.All(map[string]string{"key": "b"})); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestDetectAllowsForEscapesAPrefixAndTheOrder(t *testing.T) {
	for _, c := range []struct {
		strategy chash.Strategy
		nodes    []chash.Node
		name     string
	}{
		{compat.Gomemcache{}, testkit.Nodes(6, 1, 3, 2), "gomemcache"},
		{chash.Jump{}, testkit.Nodes(70), "jump"},
		{compat.RedisCluster{}, testkit.Nodes(9), "redis-cluster"},
		{compat.Jedis{}, testkit.Nodes(9), "jedis"},
	}[:testkit.Size(1, 4)] {
		l, pairs := testkit.New(t, c.strategy, c.nodes), make(map[string]string)
		for _, key := range testkit.Keys(700) {
			pairs[url.QueryEscape("my/app_"+key)] = l.Locate(key)
		}
		shuffled := slices.Clone(c.nodes)
		slices.Reverse(shuffled[1:])
		d, err := fleet.Detect(shuffled, maps.All(pairs))
		testkit.Must(t, err)
		m := d.Matches[slices.IndexFunc(d.Matches, func(m fleet.Match) bool { return names(m, c.name) })]
		if !m.Proven || m.Agreed != 700 || !m.Unescaped || m.Prefix != "my/app_" ||
			!slices.Equal(m.Order, testkit.Names(c.nodes)) {
			t.Errorf("%s: got %+v", c.name, m)
		}
	}
}

func TestLuckProvesNothing(t *testing.T) {
	nodes := testkit.Nodes(4)
	// This ring's points are clumped, and so are similar keys.
	clumpy := compat.Spymemcached{Mode: compat.ModeConsistent}
	for why, d := range map[string]fleet.Detection{
		"one node":     detect(t, chash.Ring{}, nodes[:1], testkit.Keys(300)),
		"a heavy node": detect(t, chash.Jump{}, testkit.Nodes(2, 1_000_000, 1), testkit.Keys(300)),
		"two runs": detect(t, clumpy, nodes,
			slices.Concat(numbered("a:", 100, 400), numbered("zzzzz:", 100, 400))),
		"repeated keys": detect(t, chash.Jump{}, nodes, slices.Repeat(testkit.Keys(5), 60)),
	} {
		if d.Verdict != fleet.Ambiguous || slices.ContainsFunc(d.Matches,
			func(m fleet.Match) bool { return m.Proven }) {
			t.Errorf("%s: %s, %+v", why, d.Verdict, d.Matches[0])
		}
	}
}

func TestAnOrderCannotBeProvenByOneKeyANode(t *testing.T) {
	testkit.OnlyLong(t)
	reversed := testkit.Nodes(10)
	slices.Reverse(reversed)
	l, keyOf := testkit.New(t, compat.Gomemcache{}, reversed), make(map[string]string)
	for key, node := range observe(l, testkit.Keys(200)) {
		keyOf[node] = key
	}
	d, err := fleet.Detect(testkit.Nodes(10), observe(l, slices.Sorted(maps.Values(keyOf))))
	testkit.Must(t, err)
	if slices.ContainsFunc(d.Matches, func(m fleet.Match) bool { return m.Proven }) {
		t.Errorf("%s: %+v", d.Verdict, d.Matches[0])
	}
}

func TestANearMissAgreesOnFourKeysInFive(t *testing.T) {
	testkit.OnlyLong(t)
	nodes, keys := testkit.Nodes(8), testkit.Keys(200)
	l := testkit.New(t, chash.Ring{}, nodes)
	for stale, want := range map[int]bool{40: true, 41: false} {
		pairs := maps.Collect(observe(l, keys))
		for _, key := range keys[:stale] {
			pairs[key] = nodes[(l.Index(key)+1)%8].Name
		}
		d, err := fleet.Detect(nodes, maps.All(pairs))
		testkit.Must(t, err)
		if m := d.Matches[0]; m.Agreed != 200-stale || m.Proven != want {
			t.Errorf("%d stale keys: %+v", stale, m)
		}
	}
}

func TestANearMissNamesTheKeysThatDisagree(t *testing.T) {
	nodes, keys := testkit.Nodes(5), testkit.Keys(200)
	l := testkit.New(t, compat.Libketama{}, nodes)
	pairs := maps.Collect(observe(l, keys))
	for _, key := range keys[:12] {
		pairs[key] = nodes[(l.Index(key)+1)%5].Name
	}
	d, err := fleet.Detect(nodes, maps.All(pairs))
	testkit.Must(t, err)
	m := d.Matches[0]
	if d.Verdict != fleet.NoFit || !m.Proven || m.Agreed != 188 || len(m.Misses) != 10 {
		t.Errorf("%s: %+v", d.Verdict, m)
	}
	for _, miss := range m.Misses {
		if miss.Found != pairs[miss.Key] || miss.Placed != l.Locate(miss.Key) || miss.Found == miss.Placed {
			t.Errorf("%+v is no stale key", miss)
		}
	}
	simpler := func(a, b fleet.Candidate) int { return len(a.Settings) - len(b.Settings) }
	for _, m := range d.Matches {
		if !slices.IsSortedFunc(m.Candidates, simpler) {
			t.Errorf("fewer settings do not come first in %+v", m.Candidates)
		}
	}
}

// Without a hash tag among the keys, go-redis looks like plain Rendezvous.
func TestDetectCountsItsTrialsAndNamesTheKeysThatWouldDecide(t *testing.T) {
	nodes := testkit.Nodes(5)
	pairs := observe(testkit.New(t, chash.Rendezvous{}, nodes), testkit.Keys(200))
	last, all := 0, 0
	d, err := fleet.DetectWithProgress(nodes, pairs, func(tried, total int) {
		if tried <= last || tried > total {
			t.Errorf("%d of %d are tried, after %d", tried, total, last)
		}
		last, all = tried, total
	})
	testkit.Must(t, err)
	if last != all || all < len(compat.Clients()) {
		t.Errorf("progress ends at %d of %d", last, all)
	}
	if d.Verdict != fleet.Ambiguous || !strings.Contains(d.Witness, "{") || d.DifferOn != "keys with a hash tag" {
		t.Errorf("%s, with the witness %q; they differ on %q", d.Verdict, d.Witness, d.DifferOn)
	}
}

// So few keys leave many matches, and a key that parts the first from a later one may not part it from the second.
func TestTheWitnessTellsTheFirstTwoMatchesApart(t *testing.T) {
	nodes := testkit.Nodes(3)
	for _, s := range []chash.Strategy{chash.Rendezvous{}, chash.Jump{}, compat.Gomemcache{}} {
		d := detect(t, s, nodes, testkit.Keys(2))
		if d.Verdict != fleet.Ambiguous || d.Matches[2].Agreed != d.Checked || d.Witness == "" {
			t.Fatalf("%T: %s, with the witness %q; want three matches that fit", s, d.Verdict, d.Witness)
		}
		owner := func(m fleet.Match) string {
			found, _, err := fleet.NewStrategy(m.Candidates[0].Name, m.Candidates[0].Settings)
			testkit.Must(t, err)
			return testkit.New(t, found, nodes).Locate(d.Witness)
		}
		if first := owner(d.Matches[0]); first == owner(d.Matches[1]) {
			t.Errorf("%T: both put the witness %q on %s: %+v", s, d.Witness, first, d.Matches[:2])
		}
	}
}

// A server that could not be scanned gives no keys, but has its place in the order.
func TestDetectFindsTheOrderBehindALongPrefixThoughANodeHasNoKeys(t *testing.T) {
	const prefix = "production:eu-west:sessions:"
	sorted := testkit.Nodes(5)
	nodes := []chash.Node{sorted[4], sorted[2], sorted[0], sorted[3], sorted[1]}
	pairs := make(map[string]string)
	for key, node := range observe(testkit.New(t, compat.Gomemcache{}, nodes), testkit.Keys(300)) {
		if node != nodes[2].Name {
			pairs[prefix+key] = node
		}
	}
	d, err := fleet.Detect(sorted, maps.All(pairs))
	testkit.Must(t, err)
	m := d.Matches[0]
	if m.Agreed != len(pairs) || m.Prefix != prefix || !slices.Equal(m.Order, testkit.Names(nodes)) {
		t.Errorf("got %+v", m)
	}
}

func TestDetectTriesTheHashesAndTagsOfOurOwnStrategies(t *testing.T) {
	settings := map[string]string{"hash": "md5", "hash_tags": "true"}
	s, _, err := fleet.NewStrategy("jump", settings)
	testkit.Must(t, err)
	keys := testkit.Keys(200)
	for i := range 20 {
		keys[i] = "{" + keys[i] + "}:name"
	}
	d := detect(t, s, testkit.Nodes(5), keys)
	c := d.Matches[0].Candidates[0]
	if d.Verdict != fleet.Fits || c.Name != "jump" || !maps.Equal(c.Settings, settings) {
		t.Errorf("%s: %+v", d.Verdict, d.Matches[0])
	}
}

// twemproxy sorts its servers, so gomemcache would fit too if it had them sorted.
func TestNoOtherOrderIsOfferedIfTheGivenOneFits(t *testing.T) {
	nodes := testkit.Nodes(5)
	slices.Reverse(nodes)
	d := detect(t, compat.Twemproxy{Mode: compat.ModeModulo, Hash: compat.HashCRC32a}, nodes, testkit.Keys(200))
	if i := slices.IndexFunc(d.Matches, func(m fleet.Match) bool { return m.Order != nil }); i >= 0 {
		t.Errorf("got %+v", d.Matches[i])
	}
}

func numbered(prefix string, from, to int) (keys []string) {
	for i := from; i < to; i++ {
		keys = append(keys, prefix+strconv.Itoa(i))
	}
	return keys
}
