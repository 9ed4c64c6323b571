package config_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/input/config"
	"github.com/chash/chash/internal/testkit"
)

func read(text string) (*config.Pool, error) {
	return config.ReadPool(strings.NewReader(text), "f", "", "")
}

var warnedWord = regexp.MustCompile(`^f:(\d+): ("(?:\\.|[^"])*") `)

// summary gives a pool's name, settings and servers, and the line and word of each warning; or the error.
func summary(text string) string {
	p, err := read(text)
	if err != nil {
		return err.Error()
	}
	summary := fmt.Sprint(p.Name, " ", p.Settings)
	for _, s := range p.Servers {
		summary += fmt.Sprintf(" %s*%d%s", s.Spelled, s.Weight, map[bool]string{true: "!"}[s.Down])
	}
	for _, warning := range p.Warnings {
		if m := warnedWord.FindStringSubmatch(warning); m != nil {
			warning = m[1] + m[2]
		}
		summary += " ?" + warning
	}
	return summary
}

// check wants the whole summary of a pool, or the start of an error.
func check(t *testing.T, text, want string) {
	t.Helper()
	got := summary(text)
	if isError := strings.HasPrefix(want, "f"); got != want && (!isError || !strings.HasPrefix(got, want)) {
		t.Errorf("%q:\n got %s\nwant %s", text, got, want)
	}
}

func TestExamples(t *testing.T) {
	for _, examples := range allExamples {
		for text, want := range examples {
			check(t, text, want)
		}
	}
}

func file(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join("testdata", name))
	testkit.Must(t, err)
	return string(text)
}

func TestFiles(t *testing.T) {
	const three, ring = "s1*1 s2*1 s3*1", "pages map[hash:$key consistent] "
	const four = "b map[hash-type:consistent] a*1 b*1 c*1 d*1"
	for name, want := range map[string]string{
		"haproxy-backups-only.cfg":      "pages map[] s2*1",
		"haproxy-cookie-defaults.cfg":   "pages map[] " + three + ` ?3"cookie"`,
		"haproxy-env-balance.cfg":       `f:2: "$METHOD" holds a variable, which chash does not expand`,
		"haproxy-env-option.cfg":        "pages map[] " + three + ` ?3"$S1_ROLE"`,
		"haproxy-factor-reset.cfg":      "pages map[hash-type:consistent] " + three,
		"haproxy-hash-none.cfg":         `f:3: cannot follow "hash-type map-based none": "none", which HAProxy has`,
		"haproxy-if-defaults.cfg":       `f:2: cannot follow ".if"`,
		"haproxy-one-hashing-pool.cfg":  "pages map[] " + three,
		"haproxy-preserve-affinity.cfg": "pages map[hash-type:consistent] " + three + ` ?4"hash-preserve-affinity"`,
		"haproxy-track.cfg":             "pages map[] s3*1",

		"nginx-comment-before-brace.conf": ring + "one.test:80*1 two.test:80*1 three.test:80*1",
		"nginx-constant-key.conf":         `f:2: cannot follow "hash request_uri consistent": the key has no $`,
		"nginx-envsubst.conf":             `f:3: "${CACHE_A}:80" holds a variable`,
		"nginx-later-hash-wins.conf":      ring + "one.test:80*1 two.test:80*1 three.test:80*1",
		"nginx-lost-semicolon.conf":       `f:3: "keepalive" has too many arguments`,
		"nginx-mostly-down.conf": ring + "one.test:80*20! two.test:80*20! " +
			`three.test:80*1 four.test:80*1 ?1"pages"`,
		"nginx-unknown-parameter.conf": ring + `one.test:80*1 two.test:80*1 three.test:80*1 ?3"wieght=3"`,

		"haproxy-forwardfor.cfg":        four + ` ?3"option forwardfor"`,
		"haproxy-set-uri.cfg":           four + ` ?4"http-request set-uri"`,
		"haproxy-restricted-header.cfg": four + ` ?4"option http-restrict-req-hdr-names"`,
		"haproxy-old-words.cfg":         "b map[hash-type:consistent] a*1 b*1",
		"nginx-backup.conf":             `b map[hash:$key consistent] 127.0.0.1:28101*1 ?4"backup"`,
		"nginx-check-module.conf":       "b map[hash:$key consistent] a:1*1 b:1*1",
		"configmap-nginx.yml":           "f:5: this is YAML that holds other files",
		"configmap-twemproxy.yml":       "f:2: this is YAML that holds other files",

		"twemproxy-alias-like-weight.yml": "pool map[aliases:true] old-one.test:6379:1*1 old-two.test:6379:1*1",
		"twemproxy-escape.yml":            `f:4: chash: invalid node name: "one\x1b[31m" holds a control character`,
	} {
		check(t, file(t, name), want)
	}
}

func locator(t *testing.T, text string) chash.Locator {
	t.Helper()
	p, err := read(text)
	testkit.Must(t, err)
	s, err := compat.Client(p.Client, p.Settings)
	testkit.Must(t, err)
	return testkit.New(t, p.Over(s), p.Live())
}

// The owners are those that HAProxy 2.6.12 picked.
func TestRecordedOwners(t *testing.T) {
	for name, owners := range map[string]map[string]string{
		"haproxy-uri.cfg":   {"/a.png": "s1", "/a.png?v=2": "s1"},
		"haproxy-depth.cfg": {"/p/7": "s2", "/p/7/a": "s2", "/p/7/b": "s2"},
	} {
		l := locator(t, file(t, name))
		for key, want := range owners {
			if got, first := l.Locate(key), l.Nodes()[l.Rank(nil, key, 2)[0]].Name; got != want || first != want {
				t.Errorf("%s: %q goes to %s, and its rank starts with %s; want %s", name, key, got, first, want)
			}
		}
	}
}

func TestHAProxyHashesPartOfAKey(t *testing.T) {
	servers := ""
	for i := range 50 {
		servers += fmt.Sprintf(" server s%d x\n", i)
	}
	whole := testkit.New(t, compat.HAProxy{Mode: compat.ModeConsistent}, testkit.Nodes(50))
	for balance, parts := range map[string]map[string]string{
		"uri":                    {"/a?b?c": "/a", "http://h/a?b": "http://h/a", "key": "key"},
		"uri whole":              {"/a?b": "/a?b"},
		"uri len 4":              {"/abcde": "/abc", "/a?bcd": "/a"},
		"uri depth 1":            {"/a/b/c": "/a", "//a": "/", "http://h/a": "http:/"},
		"uri whole depth 2":      {"/a?b/c/d": "/a?b/c"},
		"uri len 3 path-only":    {"http://h/abc": "/ab", "http://h": "", "key": "key"},
		"url_param id":           {"/a?xid=1&id=2;3&id=4": "2;3", "7": "7"},
		"hdr(a)":                 {"x , y": "x", `"x,\",y",z`: `"x,\",y"`, `x\,y`: `x\`},
		"hdr(a) use_domain_only": {"haproxy.1wt.eu": "1wt", "a.b,c.d": "a", "host": "host", "a..b": "a.", ".a": ".a"},
		"hash path":              {"http://h/a?b": "/a"},
		"hash pathq":             {"http://h/a?b": "/a?b"},
		"hash base":              {"h/a?b": "h/a"},
		"hash url":               {"http://h/a?b": "http://h/a?b"},
		"hash hdr(a,-2)":         {"x, y, z": "y"},
		"hash urlp(id)":          {"/a?b=1;id=2&c": "2"},
		"hash req.hdr(a)":        {"x, y, z": "z"},
		"hash hdr(a,2)":          {"x, y, z": "y", "x": "x"},
		"hash req.fhdr(a)":       {"x, y": "x, y"},
		"hash path,url_dec":      {"/a?b": "/a?b"},
	} {
		l := locator(t, haproxy+" balance "+balance+"\n"+servers)
		for key, part := range parts {
			if got, want := l.Rank(nil, key, 5), whole.Rank(nil, part, 5); !slices.Equal(got, want) {
				t.Errorf("balance %s: %q is not hashed as %q", balance, key, part)
			}
		}
	}
}

func TestOtherSectionsLendABackendNoServers(t *testing.T) {
	for _, header := range []string{"peers p", "ring r"} {
		other := header + "\n server s x\n"
		check(t, haproxy+" server a x\n"+other, ring+"a*1")
		check(t, haproxy+" server a x\nbackend errors\n"+other, ring+"a*1")
		check(t, haproxy+other, "f: found no ")
	}
}

func TestChoosingAPool(t *testing.T) {
	const (
		nginx = "upstream a { hash $k; server x; } upstream b { hash $k; least_conn; server x; }\n"
		other = "upstream c { hash $k; server x; }"
	)
	for _, c := range []struct {
		text, name, preferred string
		want                  string
		isChoice              bool
	}{
		{nginx, "", "", "a", false},
		{nginx, "", "gone", "a", false},
		{nginx, "", "b", `f:1: cannot follow "least_conn"`, false},
		{nginx, "b", "a", `f:1: cannot follow "least_conn"`, false},
		{nginx, "c", "a", `f has no pool "c", only a, b`, true},
		{nginx + other, "", "", "f has the pools a, b, c; pick one", true},
		{nginx + other, "", "c", "c", false},
		{nginx + nginx, "a", "", `f has several pools called "a"`, false},
		{nginx + "upstream '\x1b' { ip_hash; }", "", "", `f has the pools a, b, "\x1b"; pick`, true},
		{strings.Repeat(other, 25), "", "", "f has the pools " + strings.Repeat("c, ", 19) + "c and 5 more;", true},
		{strings.Repeat(other, 20), "", "", "f has the pools " + strings.Repeat("c, ", 19) + "c;", true},
		{haproxy + " server s x\nbackend c\n balance \"$B\"\n server s x", "", "", "f has the pools b, c;", true},
		{"a: {distribution: random, servers: []}\nb: {servers: ['x:1:1']}", "", "", "b", false},
	} {
		p, err := config.ReadPool(strings.NewReader(c.text), "f", c.name, c.preferred)
		got := fmt.Sprint(err)
		if err == nil {
			got = p.Name
		}
		if !strings.HasPrefix(got, c.want) || errors.As(err, new(config.ChoiceError)) != c.isChoice {
			t.Errorf("%+v: got %s (%T)", c, got, err)
		}
	}
}

// numbered repeats a text, with its number for "@" and the next for "+".
func numbered(n int, text string) string {
	var all strings.Builder
	for i := range n {
		all.WriteString(strings.ReplaceAll(strings.ReplaceAll(text, "@", strconv.Itoa(i)), "+", strconv.Itoa(i+1)))
	}
	return all.String()
}

func TestWorkIsLinear(t *testing.T) {
	const upstream = "upstream p { hash $a; server a; "
	for name, c := range map[string]struct{ head, first, middle, second string }{
		"a shared list":    {"p:\n  listen: x\n  servers: &s\n", "   - h@:1:1\n", "", "p@: {servers: *s}\n"},
		"shared settings":  {"p: &p\n  hash: md5\n  servers: [a:1:1]\n", "  k@: 1\n", "", "p@: {<<: [*p, *p]}\n"},
		"merges":           {"a0: &a0 {hash: md5}\n", "a+: &a+ {<<: [*a@, *a@]}\n", "", "p@: {<<: *a@, servers: }\n"},
		"semicolons":       {upstream + "}\n", ";;;;;;;;\n", "", ""},
		"open upstreams":   {upstream, "upstream u@ { server a;\n", "", ""},
		"default servers":  {"defaults\n balance uri\n", " server s@ h:80\n", "backend p\n", "backend b@\n"},
		"chained defaults": {"defaults d0\n", "defaults d+ from d@\n x@\n", "", "backend p@\n server s x\n"},
		"chained frontends": {"defaults d0\n default_backend p\n", "defaults d+ from d@\nfrontend f@\n",
			haproxy + "backend p\n server s x\n", ""},
		"chained tracks": {haproxy + "backend p\n", " server s@ x track s+\n", "", ""},
	} {
		bytes := func(n int) uint64 {
			text := c.head + numbered(n, c.first) + c.middle + numbered(n, c.second)
			pool := map[bool]string{true: "p" + strconv.Itoa(n-1), false: "p"}[strings.Contains(c.second, "p@")]
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			p, err := config.ReadPool(strings.NewReader(text), "f", pool, "")
			runtime.ReadMemStats(&after)
			if errors.As(err, new(config.ChoiceError)) || err == nil && len(p.Warnings) > 11 {
				t.Errorf("%s: %v, %.200v", name, err, p)
			}
			return after.TotalAlloc - before.TotalAlloc
		}
		if small, large := bytes(100), bytes(1000); large > 15*small {
			t.Errorf("%s: ten times the text takes %d bytes, after %d", name, large, small)
		}
	}
}

func TestLimits(t *testing.T) {
	for want, text := range map[string]string{
		"more than 16777216 bytes": strings.Repeat(strings.Repeat("#", 1<<16)+"\n", 256),
		"more than 2097152 values": twemproxy + "  servers: [\n" + strings.Repeat(strings.Repeat(",", 1<<16)+"\n", 32),
	} {
		if _, err := read(text); !errors.Is(err, chash.ErrTooLarge) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	got := summary(twemproxy + "  servers: [a:1:1]\n" + numbered(25, "  k@: 1\n"))
	if want := `?14"k9" ?f: further warnings, not shown: 15`; !strings.HasSuffix(got, want) {
		t.Errorf("got %s, want %s at its end", got, want)
	}
}

func TestTooManyServers(t *testing.T) {
	testkit.OnlyLong(t)
	for _, head := range []string{haproxy, "upstream u {\n"} {
		if _, err := read(head + strings.Repeat("server a down ;\n", 1<<18+1)); !errors.Is(err, chash.ErrTooLarge) {
			t.Errorf("%q: got %v", head, err)
		}
	}
}

func TestAServerThatIsDownKeepsItsPlace(t *testing.T) {
	got := locator(t, "upstream u { hash $k; server a; server b down; server c; server a; }")
	all := testkit.New(t, compat.Nginx{}, chash.Nodes("a", "b", "c", "a again"))
	for _, key := range testkit.Keys(200) {
		first := slices.DeleteFunc(all.Rank(nil, key, 4), func(node int) bool { return node == 1 })[0]
		want := map[bool][]int{true: {1, 0}, false: {0, 1}}[first == 2]
		if rank := got.Rank(nil, key, 2); !slices.Equal(rank, want) || got.Index(key) != want[0] {
			t.Fatalf("key %q has the rank %v, want %v", key, rank, want)
		}
	}
	if want := []chash.Node{{Name: "a", Weight: 2}, {Name: "c", Weight: 1}}; !slices.Equal(got.Nodes(), want) {
		t.Errorf("the nodes are %v", got.Nodes())
	}
}

func TestADownServerKeepsItsPlaceThoughNoNameIsRepeated(t *testing.T) {
	got := locator(t, "upstream u { hash $k; server a; server b down; server c; }")
	all := testkit.New(t, compat.Nginx{}, chash.Nodes("a", "b", "c"))
	for _, key := range testkit.Keys(50) {
		if want := all.Locate(key); want != "b" && got.Locate(key) != want {
			t.Fatalf("%q goes to %s, want %s", key, got.Locate(key), want)
		}
	}
}

// compare asks for such lists, to see what moves when a server joins or leaves.
func TestAnotherListOfNodesIsPlacedAsTheEditedFile(t *testing.T) {
	const a, down, c, d = " server a x id 5\n", " server b x id 6 disabled\n", " server c x id 7\n", " server d x\n"
	for _, head := range []string{haproxy, haproxy + " hash-type map-based\n"} {
		p, err := read(head + a + down + c)
		testkit.Must(t, err)
		s, err := compat.Client(p.Client, p.Settings)
		testkit.Must(t, err)
		for _, servers := range []string{down + c, a + down + c + d, a + down + d} {
			want := locator(t, head+servers)
			got := testkit.New(t, p.Over(s), want.Nodes())
			for _, key := range testkit.Keys(50) {
				if !slices.Equal(got.Rank(nil, key, math.MaxInt), want.Rank(nil, key, 3)) {
					t.Fatalf("%q: the key %q is placed otherwise", head+servers, key)
				}
			}
		}
		if _, err := p.Over(s).New(chash.Nodes("a", "a")); !errors.Is(err, chash.ErrDuplicateName) {
			t.Errorf("a name twice gives %v", err)
		}
	}
}

// A plain hash goes by position, so a server that is written twice has two turns.
func TestARepeatedServerKeepsBothItsPlaces(t *testing.T) {
	got := locator(t, "upstream u { hash $k; server a; server b; server a; }")
	all := testkit.New(t, compat.Nginx{}, chash.Nodes("a", "b", "a again"))
	for _, key := range testkit.Keys(50) {
		if want := all.Locate(key)[:1]; got.Locate(key) != want || len(got.Rank(nil, key, math.MaxInt)) != 2 {
			t.Fatalf("%q goes to %s, want %s and then the other", key, got.Locate(key), want)
		}
	}
}

func TestAnUnknownWordIsToldFromAVariable(t *testing.T) {
	for line, want := range map[string]string{
		"wieght": "is unknown to chash", "$WORD": "holds a variable",
		"balance hash path,regsub($a,b)": "changes the key",
	} {
		p, err := read(haproxy + " server a x\n " + line)
		testkit.Must(t, err)
		if len(p.Warnings) != 1 || !strings.Contains(p.Warnings[0], want) {
			t.Errorf("%s: got %q, want %s", line, p.Warnings, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, examples := range allExamples {
		texts := slices.Sorted(maps.Keys(examples))
		testkit.Seed(f, texts...)
		for _, text := range texts {
			f.Add(strings.ReplaceAll(text, "a", "a\x1b"))
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := read(text)
		said := []string{fmt.Sprint(err)}
		if err == nil {
			said = append(testkit.Names(p.Live()), p.Warnings...)
			s, err := compat.Client(p.Client, p.Settings)
			testkit.Must(t, err)
			if !slices.ContainsFunc(p.Servers, func(s config.Server) bool { return s.Weight > 999 }) {
				if l, err := p.Over(s).New(p.Live()); err == nil && l.Index(text) != l.Rank(nil, text, 1)[0] {
					t.Error("the owner is not first in the rank")
				}
			}
		} else if !strings.HasPrefix(err.Error(), "f") {
			t.Errorf("%q does not name the file", err)
		}
		if all := strings.Join(said, " "); strings.ContainsFunc(all, unicode.IsControl) {
			t.Errorf("%q holds a control character", all)
		}
	})
}
