package config_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/input/config"
	"github.com/chash/chash/internal/testkit"
)

// summary gives the first pool's settings, servers and places of warnings, or the error.
func summary(text string) string {
	pools, err := config.Read(strings.NewReader(text), "f")
	if err == nil {
		err = pools[0].Err
	}
	if err != nil {
		return err.Error()
	}
	p := pools[0]
	summary := fmt.Sprint(len(pools), " ", p.Name, " ", p.Settings)
	for _, s := range p.Servers {
		summary += fmt.Sprintf(" %s*%d%s", s.Spelled, s.Weight, map[bool]string{true: "!"}[s.Down])
	}
	for _, warning := range p.Warnings {
		place, _, _ := strings.Cut(warning, ": ")
		summary += " !" + place
	}
	return summary
}

const (
	twemproxy = "p:\n  listen: l:1\n  auto_eject_hosts: true\n"
	haproxy   = "defaults\n balance hdr(Host)\n hash-type consistent\nbackend b\n"
)

var examples = map[string]string{
	twemproxy + "  hash: md5\n  hash_tag: '{}'\n  servers:\n  - a:1:2 x\n  - /s:3\nq:\n  servers: []": "" +
		"2 p map[hash:md5 hash_tag:{}] x*2 /s*3",
	twemproxy + "  servers: [a:11211:1, 'b:1:1 c:11211', /s:1]": "1 p map[aliases:true] a*1 c:11211*1 /s:*1",
	twemproxy + "  distribution: random\n  servers: [a:1:1]":    "f:4: twemproxy setting distribution",
	twemproxy + "  hash_tag: {}\n  servers: [a:1:1]":            "f:4: want text for hash_tag",
	twemproxy + "  servers:\n  - a:1":                           "f:5: want twemproxy's",
	twemproxy + "  servers:\n  - a:1:0":                         `f:5: the weight "0"`,
	twemproxy + "  distrbution: modula\n  servers: [a:1:1]":     "1 p map[] a:1*1 !f:4",
	twemproxy + "  servers:":                                    "f: chash: no nodes that are up",
	twemproxy + "  servers: [":                                  "f: yaml: line",

	"include x;\nhttp { upstream u { # }\n server a backup; server 'b' weight=2\n down; server c; hash ${k}x; } }": "" +
		"1 u map[hash:$key] b*2! c*1",
	"upstream u { hash $k; server a; server b; server a; }":           "1 u map[hash:$key] a*1 b*1 a 2*1",
	"upstream u { hash $k consistent; server a; server a weight=2; }": "1 u map[hash:$key consistent] a*2",
	"upstream u { hash $k consistent; server a down; server a; }":     "1 u map[hash:$key consistent] a*1",
	"upstream u { hash $binary_remote_addr; server a; }":              "1 u map[hash:$key] a*1 !f:1",
	"upstream u {\nhash $k;\ninclude more.conf; }":                    `f:3: cannot follow "include"`,
	"upstream u { ip_hash; server a; }":                               `f:1: cannot follow "ip_hash"`,
	"upstream u { server a; }":                                        `f:1: cannot follow "upstream u"`,
	"upstream u { hash $k; server a resolve; }":                       `f:1: cannot follow "resolve"`,
	"upstream u { hash $k; server a\nserver b; }":                     `f:1: "server" is no parameter`,
	"upstream u { hash $k; server a }":                                `f:1: "server" lacks its semicolon`,
	"upstream u { hash $k; server a;":                                 "f:1: the upstream",

	haproxy + " default-server weight 3\n server a x disabled\n server b x id 9 cookie backup\n" +
		" server c x weight 0": "" +
		"1 b map[hash-type:consistent] a*3! b#9*3 c*1!",
	haproxy + " hash-type map-based crc32\n server a x backup\n server b x id 9 # weight 2\n" +
		"frontend f\n server c x": "" +
		"1 b map[hash-type:map-based crc32] b*1",
	haproxy + " default-server hash-key addr\n server a 10.0.0.1\n server b ::1:80": "" +
		"1 b map[hash-key:addr hash-type:consistent] 10.0.0.1:0#1*1 [::1]:80#2*1",
	"defaults d\n balance uri\ndefaults\nlisten b from d\n server a x": "1 b map[] a*1",
	"defaults d\n balance uri\ndefaults\nlisten b\n server a x":        `f:4: cannot follow "b"`,
	haproxy + " balance roundrobin\n server a x":                       `f:5: cannot follow "balance roundrobin"`,
	haproxy + " balance hash src\n server a x":                         `f:5: cannot follow "balance hash src"`,
	haproxy + " balance hash path,crc32\n server a x":                  `f:5: cannot follow "balance hash path,crc32"`,
	haproxy + " balance hash req.hdr(a,1),lower\n server a x":          "1 b map[hash-type:consistent] a*1",
	haproxy + " server-template a 3 x":                                 `f:5: cannot follow "server-template"`,
	haproxy + " hash-balance-factor 150\n server a x":                  `f:5: cannot follow "hash-balance-factor"`,
	haproxy + ".if defined(X)\n server a x\n.endif":                    `f:6: cannot follow ".if"`,
	haproxy + " server a x\n server b x hash-key id32":                 `f:6: cannot follow "hash-key"`,
	haproxy + " server a x weight ${W}":                                `f:5: the weight "${W}"`,

	"a:1\nb:2": "f: found no twemproxy pool",
}

func TestRead(t *testing.T) {
	for text, want := range examples {
		got := summary(text)
		if isError := strings.HasPrefix(want, "f:"); got != want && (!isError || !strings.HasPrefix(got, want)) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestAServerThatIsDownKeepsItsPlace(t *testing.T) {
	pools, err := config.Read(strings.NewReader("upstream u { hash $k; server a; server b down; server c; server a; }"),
		"f")
	testkit.Must(t, err)
	got := testkit.New(t, pools[0].Over(compat.Nginx{}), pools[0].Live())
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

func FuzzRead(f *testing.F) {
	testkit.Seed(f, slices.Sorted(maps.Keys(examples))...)
	f.Fuzz(func(t *testing.T, text string) {
		pools, err := config.Read(strings.NewReader(text), "f")
		for _, p := range pools {
			if p.Err != nil {
				err = p.Err
				continue
			}
			s, err := compat.Client(p.Client, p.Settings)
			testkit.Must(t, err)
			if nodes := p.Live(); !slices.ContainsFunc(p.Servers,
				func(s config.Server) bool { return s.Weight > 999 }) {
				if l, err := p.Over(s).New(nodes); err == nil && l.Index("k") != l.Rank(nil, "k", 1)[0] {
					t.Error("the owner is not first in the rank")
				}
			}
		}
		if err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Error(err)
		}
	})
}
