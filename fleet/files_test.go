package fleet_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

func read(text string) ([]chash.Node, error) { return fleet.ReadNodes(strings.NewReader(text), "f") }

// Every release must read these files, whole. Add to them, and never edit one.
func TestGoldenNodeFiles(t *testing.T) {
	want := []chash.Node{{Name: "10.0.0.1:11211", Weight: 1}, {Name: "Cache-é.example:11212", Weight: 600},
		{Name: "[2001:db8::1]:11211", Weight: 2}, {Name: "/run/mc.sock", Weight: 1}, {Name: "shard#5", Weight: 3}}
	files, _ := filepath.Glob("testdata/nodes/*")
	if len(files) == 0 {
		t.Fatal("no files")
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		testkit.Must(t, err)
		if got, err := read(string(data)); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v", file, got, err)
		}
	}
}

func TestLines(t *testing.T) {
	for line, want := range map[string]chash.Node{
		`" a, ""b""",2`: {Name: ` a, "b"`, Weight: 2}, `"a:1:2"`: {Name: "a:1:2", Weight: 1},
		`"host" 11211`: {Name: "host", Weight: 11211}, "a 010#ten": {Name: "a", Weight: 10},
		"fe80::1:2": {Name: "fe80::1:2", Weight: 1}, "a/10.0.0.1:1 2": {Name: "a/10.0.0.1:1", Weight: 2},
		"http://a:80": {Name: "http://a:80", Weight: 1}, "name 1": {Name: "name", Weight: 1},
		"/10.0.0.1:11211": {Name: "/10.0.0.1:11211", Weight: 1}, "::1": {Name: "::1", Weight: 1},
		"fe80::1":       {Name: "fe80::1", Weight: 1},
		"- ::1:11211:2": {Name: "::1:11211", Weight: 2}, "- a:1:2 3": {Name: "3", Weight: 2},
		"- a:11211": {Name: "a:11211", Weight: 1}, "a;2": {Name: "a", Weight: 2},
		"Total": {Name: "Total", Weight: 1}, "IP": {Name: "IP", Weight: 1}, "caf\xe9": {Name: "café", Weight: 1},
		"- a:1:2 # b": {Name: "a:1", Weight: 2}, "unix:/a": {Name: "unix:/a", Weight: 1},
	} {
		if got, err := read(line); err != nil || got[0] != want {
			t.Errorf("%q: got %v, %v; want %v", line, got, err, want)
		}
	}
}

func TestBadLines(t *testing.T) {
	for want, lines := range map[error][]string{
		chash.ErrInvalidWeight: {"a 0", "a -1", "a 1.5", "a 1.000", "a +1", "a 1e3",
			"a b", "a weight", "- a:1:0", "- a:1:x", "a 99999999999999999999x"},
		chash.ErrDuplicateName: {"first", `"first",2`, "- a:1:1 first"},
		chash.ErrTooLarge:      {"a 99999999999999999999", "a 9223372036854775807"},
		chash.ErrInvalidName: {
			"a:11211:2", "[::1]:11211:2", "/a.sock:2", "a:1:2 alias", "a:1#old",
			"a=2", "'a'", "-a:1:2", "// note", "host 11211",
			"a:1:", "a:1:1.5", "unix:/a:2", "a，2", "[", "]", "{", "[pool]", "a,6380",
			"[::1] 11212", "a\u3164", "- a:1:1 b:11211",
			`""," 1"`, `"# note"`, "a\u00a02", "\ufeffa", "a\u200b", "a\x1b",
		},
		nil: {"a 1 2", "a,1,000", "a 1,5", "a,,2", "a#b c d", `"a`, `a"b`, ",2", "- a",
			"- a:11211", "- 2001:db8::1:11211", "- a:1:1 b c", `- "a:1:1`, "a\x00"},
	} {
		for _, line := range lines {
			got, err := read("first\n\n" + line + "\nlast\n")
			if got != nil || err == nil || want != nil && !errors.Is(err, want) ||
				!strings.HasPrefix(err.Error(), "f:3: ") {
				t.Errorf("%q: got %v, %v; want %v on line 3", line, got, err, want)
			}
		}
	}
	for file, want := range map[string]error{"": chash.ErrNoNodes,
		"a:1\n;b:2\nc:3": chash.ErrInvalidName, "a 10.0.0.1:1\nb 10.0.0.2:1": chash.ErrInvalidWeight,
		"# none\nname,weight\n": chash.ErrNoNodes, "[]": chash.ErrNoNodes, "host,port,zone": chash.ErrNoNodes} {
		if _, err := read(file); !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", file, err, want)
		}
	}
}

// describe gives each node as "name*weight", and the line of each warning.
func describe(text string) string {
	var words []string
	var lines string
	nodes, err := fleet.ReadNodeFile(strings.NewReader(text), "f", func(warning string) {
		lines += " !" + strings.Split(warning, ":")[1]
	})
	if err != nil {
		return err.Error()
	}
	for _, n := range nodes {
		words = append(words, strings.TrimSuffix(fmt.Sprintf("%s*%d", n.Name, n.Weight), "*1"))
	}
	return strings.Join(words, " ") + lines
}

func TestGoldenForms(t *testing.T) {
	const two = "h1:11211 h2:11211"
	for file, want := range map[string]string{
		"comma-list.txt": two, "space-list.txt": two, "array.json": two, "yaml-list.yml": two,
		"semicolon-list.txt":     two + " h3:11211",
		"host-port-header.csv":   "h1:7000 h2:7001",
		"title-row.csv":          two + "*2",
		"extra-column.csv":       "h1 h2*2",
		"header-ip.txt":          "10.0.0.1 10.0.0.2",
		"total-row.csv":          two + "*2 !4",
		"kubectl-none.txt":       "10.0.0.1 10.0.0.2 !2",
		"host-port.csv":          "h1*7000 h2*7001 h3*7002 !1",
		"quoted-list.txt":        "h1:11211,h2:11211,h3:11211 !1",
		"two-settings.env":       "queue.test:5672 one.test:11211 two.test:11211 !2",
		"list.env":               "one.test:11211 two.test:11211 !2",
		"exported.env":           "one.test:11211 !2",
		"weighted.env":           "one.test:11211*2 !2",
		"values.yaml":            "one.test:11211 two.test:11211",
		"comment.ini":            "192.0.2.1:11211 192.0.2.2:11211",
		"partitions-heading.txt": "partition 0 1 2 3 4 5 6 7 8 9 10 11 !1",
		"env.txt":                "CACHE1=h1:11211 CACHE2=h2:11211 !1 !2",
	} {
		data, err := os.ReadFile("testdata/forms/" + file)
		testkit.Must(t, err)
		if got := describe(string(data)); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestRefusedForms(t *testing.T) {
	for file, want := range map[string]string{
		"service.txt":       `f:2: chash: no nodes: the column "EXTERNAL-IP" holds no servers`,
		"services.txt":      `the column "EXTERNAL-IP" holds no servers`,
		"app-url.env":       "none holds host:port, unless in a web address",
		"cluster-nodes.txt": "f:1: this is the output of Redis's CLUSTER NODES; write each master's",
	} {
		data, err := os.ReadFile("testdata/forms/" + file)
		testkit.Must(t, err)
		if got := describe(string(data)); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestGoldenKinds(t *testing.T) {
	for want, files := range map[string][]string{
		"a:1 b:2": {
			"a:1, b:2 # c", `"a:1","b:2"`, "['a:1', 'b:2']", `export SERVERS="a:1,b:2"`, "servers: [a:1, b:2]",
			"memcached://a:1,b:2", "a:1,\nb:2;", "a:1\rb:2\r", "---\nhosts:\n  - 'a:1'\n  - b:2 # c\n",
			`{"servers": ["a:1", "b:2"]}`, `[["a", 1], ["b", "2"]]`, "[servers]\na:1\nb:2",
			"```csv\nhost,note\na:1,\"x\ny\"\nb:2,z\n```", "Server IP Address,Zone\na:1,x\nb:2,y",
			"PORT\tHost\n1\ta\n\t\n2\tb",
			"FQDN\na:1\nb:2", "podIP\na:1\nb:2", "ENDPOINTS\na:1\nb:2", "ip_address\na:1\nb:2",
			"host:port\na:1\nb:2", "Name\na:1\nb:2",
			"\"IP\"\n\"a:1\"\n\"b:2\"", "All our caches;;\n;;\nIPv4 address\na:1\nb:2",
			"| Host | Port |\n|---|---|\n| a | 1 |\n| b | 2 |",
			"app:\n  mode: live\n  cache:\n  - host: a\n    port: 1\n  - b:2\n  ttl: 60\nlog:\n  level: info\n...",
			"; cache servers\n[cache]\nservers = a:1,b:2 ; rack2", "[cache]\n;servers=c:3\nservers = a:1;b:2",
			"[cache]\n; c:3\nservers = a:1,b:2", "[cache]\nservers =\n  a:1\n  ;c:3\n  b:2", "S=a:1,b:2 # x ; y",
			"[cache]\nservers = a:1,\n  b:2", "[cache]\nservers =\n  a:1\n  ; the new one\n  b:2", "S=a:1,\\\nb:2",
			"S=a:1,\n b:2",
			"HOST   AGE       PORT\na      2 (3d)    1\nb      4d        2",
			"host,ports\na,1\nb,2", "host,port\na:1,1\nb,2", "host,port\na,1\nhost,port\nb,2", "host,port\na,1,,\nb,2,",
			"Cache,Port\na,1\nb,2", "Cache,Zone\na:1,x\nb:2,y", "cache,host\nx,a:1\ny,b:2", "ip-address\na:1\nb:2",
			"Servers,Ports\nhost,port\na,1\nb,2", "host,note,port\na,rack #2,1\nb,x,2 # new",
			"host,note,port\na,\"x\ny\nz\",1\nb,,2", "host,note,port\na,19\",1\nb,19\",2", "host,note\na:1,\"x\nb:2,y",
			"host,note\na:1,\"x\"\nb:2,19\"", "host,-,port\na,,1\nb,,2", " [a:1, b:2] ", "[cache]\nservers = a:1,\nb:2",
			`{"cache": {"servers": ["a:1", "b:2"]}}`, `[{"host": "a:1", "weight": null}, {"host": "b:2", "port": {}}]`,
			`[{"host": "a", "port": 1, "weights": [2]}, ["b:2"]]`, "mode: x\nlist:\n- a:1\n- b:2",
		},
		"a:1 b:2*3": {
			"[cache]\nservers =\n  a:1\n  b:2 3",
			"a:1:1,b:2:3", `{"a:1": 1, "b:2": 3}`, `[["a:1", 1], ["b:2", 3]]`, "a:1;1\nb:2;3",
			`[{"host": "a", "port": 1}, {"Weight": 3, "host": "b", "port": 2, "tags": ["x"]}]`,
			"- host: a\n  port: 1\n- host: b\n  weight: 3\n  port: 2", "- a:1\n- b:2:3",
			"sep=;\nWeight (%);Server;Note\n;a:1;\"x;y\"\n3,00;b:2;Z\xfcrich", "ip,weight\na:1,1\nb:2,3",
			"servers:\nname weight\na:1 1\nb:2 3", `[["a:1", 1, 1], ["b", 2, 3]]`,
			"host,port,weight\na,1,1\nhost,port,weight\nb,2,3",
		},
		"[::1]:1 [::2]:2":     {"[::1]:1,[::2]:2", "host,port\n::1,1\n[::2],2"},
		"http://a http://b:1": {"- http://a\n- http://b:1"},
		"a:1 b:2 !1":          {"name,host,port\nx,a,1\ny,b,2", "Fleet\nhost,port\na,1\nb,2"},
		"a:1 b:2 !4":          {"host,port,weight\na,1,1\nb,2,1\n,,2", "host,port\na,1\nb,2\nTotal,"},
		"a:1 b:2 !3":          {"a:1\nb:2\nnull", "a:1\nb:2\n<none>:1", "a:1\nb:2\nSum 2"},
		"a b !1":              {"host\na\nb", "Host,Wt\na,3\nb,1", `[{"host": "a", "wieght": 3}, {"host": "b"}]`},
		"a b !4": {
			"servers:\n- a\n- b\nport: 11211", "servers:\n- a\n- host: b\nhost: c", "cache:\n- a\n- b\nmore: c:1",
		},
		"a:1 !2": {
			"MODE=live\nCACHE=a:1", "[cache]\nservers = a:1\nttl = 60", "DB=pg://u:p@db:5432/x\nCACHE=a:1\nX=",
		},
		"a:1 b:2 !2": {
			"APP=http://web:80\nCACHE=a:1,b:2", "[c]\nservers =\n  a:1\n  b:2\nnote = one\n  and two",
		},
		"http://a:1 http://b:2 !2": {"APP=https://web:443\nPEERS=http://a:1,http://b:2"},
		"db:1 !1 !2":               {"DB=db:1\nCACHE=10.0.0.1,10.0.0.2"},
		"Topic t-0 t-1 !1":         {"Topic\nt-0\nt-1"},
		"a:1 b:2 c:3 !2":           {"queue: a:1\ncache: b:2,c:3", "A=a:1,b:2\nA=c:3"},
		"a:1 b:2 c:3 !1":           {"servers = a:1,b:2 ; c:3", "S=a:1 ; b:2 ; c:3"},
		"a:1 b:2 c:3 !4":           {"[cache]\nservers =\n  a:1\n  b:2 ; c:3"},
		"a:1 null:1 :1 !2 !3":      {"a:1\nnull:1\n:1"},
		"${A}:1 $B:1 !1 !1":        {"S=${A}:1,$B:1"},
		"dc=east dc=west !1 !2":    {"dc=east\ndc=west"},
		"a*11211 !1":               {`{"a": 11211}`},
		"a b total !3":             {"a\nb\ntotal"},
		"redis a:1 !1":             {"redis\na:1"},
		"Rechner a:1 !1":           {"Rechner\na:1"},
		"IP a:1 Total":             {"\"IP\"\na:1\n\"Total\""},
		"/private/host a:1":        {"/private/host\na:1"},
		"cache-host a:1 !1":        {"cache-host\na:1"},
		"host a":                   {"host 1\na"},
		"a*7000 b*7001":            {"name,weight\na,7000\nb,7001"},
		"é:1 b:2 !1":               {"\xe9:1\nb:2"},

		// Each doubt is named once, or three times at most.
		"a b c d !1 !2 !3": {"<a>\n<b>\n<c>\n<d>\na\nb\nc\nd"},
		"a:1 b:1 !1": {
			"host,ip\na:1,x\nb:1,y", "Wt,Host\n3,a:1\n1,b:1",
			`[{"host": "a:1", "name": "x"}, {"host": "b:1", "name": "y"}]`,
			`[{"host": "a:1", "ratio": 1}, {"host": "b:1", "ratio": 2}]`,
		},

		// Weights that look like ports, or nearly.
		"a*1023 b*65536 c:1*2000": {"a 1023\nb 65536\nc:1 2000"},
		"a*443 !1":                {"a 443"},
		"a*1024 !1":               {"a 1024"},
		"a*65535 !1":              {"a 65535"},
		"a:1*11211":               {"a:1 11211"},
		"a*7000":                  {"name weight\nservers:\na 7000"},

		// A total is known by its sum, if it is not among addresses.
		"a b*2 !3":         {"a 1\nb 2\nTotal 3", "\"a\",1\n\"b\",2\n\"Total\",3"},
		"a b*2 Total*4 !3": {"a 1\nb 2\nTotal 4"},
		"a*2 Total*2 !2":   {"a 2\nTotal 2"},
		"a b none !3":      {"a\nb\nnone"},
		"a b Total":        {"\"a\"\n\"b\"\n\"Total\""},
		"Total a:1 !1":     {"Total\na:1"},
		"localhost a:1":    {"localhost\na:1"},
		"host a:1":         {"name,zone\nhost,x\na:1,y"},
		"a b":              {"a,b,", "a;b", "mode: x\nlist:\n- host: a\n- host: b"},
		"10.0.0.1:1":       {"host,port\n10.0.0.1,1"},
		"a.test b.test":    {"a.test b.test"},
		"a*7000 b*7001 c":  {"- a:1:7000 a\n- b:1:7001 b\nc"},
		"Port a:1 !1":      {"Port\na:1"},
		"main a1":          {"main\na1"},
		"a:1 host b:2":     {"a:1\nhost\nb:2"},
		"a name b":         {"a\nname\nb"},
		"[::1] [::2]":      {"[::1],[::2]"},
		"a:1*3":            {`[["a:1", 1, 3]]`},
		"é:1":              {"é:1"},
		"a:1 !3":           {"list:\n- a:1\nb.test: 2"},

		// In that sum, a server without a weight counts as 1, and a row that is left out as 0.
		"a b !3":           {"a\nb\nTotal 2"},
		"a b*3 !3":         {"a\nb 3\nTotal 4", "a,\nb,3\nTotal,4"},
		"a b*3 Total*3 !3": {"a\nb 3\nTotal 3"},
		"a b !2 !4":        {"a\n<none>\nb\nTotal 2"},
		"a b c !3 !5":      {"a\nb\nSubtotal 2\nc\nTotal 3"},

		// Only a total is left out for being the sum, and only among addresses is a word a placeholder.
		"a b*2 c*3":     {"a 1\nb 2\nc 3"},
		"a:1 b none !3": {"a:1\nb\nnone"},

		// A row with a number or an address is a server's, whatever words it has besides.
		"cache:1 b:2": {"name,port,kind\ncache,1,redis\nb,2,x"},
		"a.test b":    {"host,kind,role\na.test,redis,cache\nb,x,y"},

		"c d":           {"name,Note: old\nc,x\nd,y"},
		"10.0.0.1":      {"servers: [10.0.0.1]"},
		"c:1 d:2":       {"[cache]\nservers = c:1,d:2 ; old=e:3"},
		"CACHE1=a:1 !1": {"CACHE1=a:1"},
	} {
		for _, file := range files {
			if got := describe(file); got != want {
				t.Errorf("%q: got %s, want %s", file, got, want)
			}
		}
	}
}

// Each refusal names its cause, and its advice gives a file that opens.
func TestAdviceWorks(t *testing.T) {
	for _, c := range []struct{ file, mention, mended, want string }{
		{"a:1:2\nb:1:3 c", `f:1: chash: invalid node name: "a:1:2" could end in a weight; write the line as "- a:1:2"`,
			"- a:1:2\n- b:1:3 c", "a:1*2 c*3"},
		{"a,1,2\nb,1,3", "headings such as host,port,weight", "host,port,weight\na,1,2\nb,1,3", "a:1*2 b:1*3"},
		{"Our fleet\na 2", "f:1: chash: invalid weight", "# Our fleet\na 2", "a*2"},
		{"a 11211", "join them with a colon", "a:11211", "a:11211"},
		{"a:1,b:2,password=x", "item 3 of the list has an option", "a:1,b:2", "a:1 b:2"},
		{"[\n\"a:1\",\n]", "f:3: the JSON is not valid", `["a:1"]`, "a:1"},
		{"[\n\"a:1\",\n\n7]", "f:4: want a server in quotes", `["a:1", "7"]`, "a:1 7"},
		{`[{"box": "a"}]`, "call one host or name", `[{"host": "a"}]`, "a"},
		{"host,port\na,x", "f:2: chash: invalid node name: the port", "host,port\na,1", "a:1"},
		{"host,zone\na,b,c", "3 cells are under 2 headings", "host,zone\na,\"b,c\"", "a"},
		{"name,weight,zone\na,1.000,x", "f:2: chash: invalid weight", "name,weight,zone\na,1000,x", "a*1000"},
		{"a:\n- a:1\nb:\n- b:1", `f:3: "b:" is no part of the list`, "a:\n- a:1", "a:1"},
		{"M=x\nQ=q:1\nC=a:1", `f:3: the settings "Q" and "C" both`, "M=x\n# Q=q:1\nC=a:1", "a:1 !3"},
		{"M=x\nC=a,b", "settings, and none holds host:port", "a\nb", "a b"},
		{"[a:1,b:2", `"[a:1" has a bracket`, "a:1,b:2", "a:1 b:2"},
		{"a:1,b:2]", `"b:2]" has a bracket`, "[a:1,b:2]", "a:1 b:2"},
		{"S=(a:1 b:2)", `"(a:1" has a bracket`, "S=a:1 b:2", "a:1 b:2"},
		{"S=“a:1,b:2”", `"“a:1" has a bracket or a quote`, "S=a:1,b:2", "a:1 b:2"},
		{"M=x\nOPTS=-s a:1", `f:2: the setting "OPTS" holds more`, "a:1", "a:1"},
		{"[cache]\none ansible_host=192.0.2.1", "f:2: this is an Ansible inventory", "192.0.2.1", "192.0.2.1"},
		{"null", `the list holds no servers, only placeholders such as "null"`, `"null"`, "null"},
		{"IP\n<pending>\n<none>", "holds no servers", "IP\na:1\n<none>", "a:1 !3"},
		{"name,ip\na,None", `f:2: chash: no nodes: the column "ip" holds no servers`, "a", "a"},
		{"config: |\n  upstream u { server a; }", "f:1: this is YAML that holds other files", "a", "a"},
		{"a x=1 ansible_port=22\nb", "f:1: this is an Ansible inventory", "a\nb", "a b"},
		{"mode: x\nargs:\n- fast", `f:3: the only list among these settings has "fast"`, "args:\n- fast", "fast"},
		{"- host: a\nhost: b", `f:2: "host: b" is no part of the list`, "- host: a\n- host: b", "a b"},
		{"- host: a\n  weight:\n- host: b", `f:2: "weight:" is empty`, "- host: a\n- host: b", "a b"},
		{"s:\n- host: a\n  weight: # later", `f:3: "weight: # later" is empty`, "s:\n- host: a", "a"},
		{"- weight:\n  host: a", `f:1: "weight:" is empty`, "- weight: 2\n  host: a", "a*2"},
		{"hosts:\n\u00a0 - a:1", `f:2: chash: invalid node name: "\u00a0 - a:1" holds U+00A0`,
			"hosts:\n  - a:1", "a:1"},
		{"- host: a\n  weight:\u00a02", "no-break space", "- host: a\n  weight: 2", "a*2"},
		{"[\u202f\"a:1\"]", "U+202F", `[ "a:1"]`, "a:1"},
		{"[\n\"a:1\" // old\n]", "f:2: the JSON is not valid: it cannot have comments", "[\n\"a:1\"\n# old\n]", "a:1"},
		{"// our servers\n[\"a:1\"]", "f:1: the JSON is not valid: it cannot have comments", `["a:1"]`, "a:1"},
		{"[ /* old */ \"a:1\"]", "it cannot have comments", `["a:1"]`, "a:1"},
		{"[\"a:1\"] # old", "it cannot have comments", `["a:1"]`, "a:1"},
		{"a:1\nhost,port\nb,2", "move it below them", "host,port\na:1\nb,2", "a:1 b:2"},
		{"p:\n  listen: a:1\n  servers:\n  - a:1:1", "-config", "servers:\n  - a:1:1", "a:1"},
		{"host,port,port\na,1,2", `f:1: "port" is the second heading`, "host,port,x\na,1,2", "a:1"},
		{"port,host,port\n1,a,2", `f:1: "port" is the second heading`, "port,host\n1,a", "a:1"},
		{"weight,host,weight\n1,a,2", `f:1: "weight" is the second heading`, "weight,host\n2,a", "a*2"},
		{"host,port\na:11,1", `f:2: chash: invalid node name: "a:11" has a port already`, "host,port\na:1,1", "a:1"},
		{"host,port\na,", `f:2: chash: invalid node name: the port of "a"`, "host,port\na:1,", "a:1"},
		{"host,port\na,65536", "want a number up to 65535", "host,port\na,65535", "a:65535"},
		{`{"host": "a"}`, `not the field "host"`, `[{"host": "a"}]`, "a"},
		{`{"port": 1}`, `not the field "port"`, `{"a": 1}`, "a"},
		{`{"x": ["a:1"], "y": ["b:2"]}`, `want one list, or servers with weights`, `{"x": ["a:1"]}`, "a:1"},
		{"[\"a:1\",\n[]]", "f:2: none of", `[["a:1"]]`, "a:1"},
		{"a 10.0.0.1\nb 10.0.0.2", "is an address; keep only the column", "a\nb", "a b"},
		{"a\n\x00", "f:2: a zero byte", "a", "a"},
		{"- a:1\n- *b", `f:2: want "- host:port"`, "- a:1\n- b", "a:1 b"},
		{"- a:1\n- 'b\"", `f:2: want "- host:port"`, "- a:1\n- 'b'", "a:1 b"},
		{"- a:1\n- '", `f:2: want "- host:port"`, "- a:1", "a:1"},
		{"- a:1\n  weight: 2", `f:2: "  weight: 2" is no part of the list`, "- host: a:1\n  weight: 2", "a:1*2"},
		{"---\n- a:1\nport: 2", `f:3: "port: 2" is no part of the list`, "---\n- a:1", "a:1"},
		{"a\u00a0b\nc d e", "f:2: want a name and at most a weight", "a\nc", "a c"},
		{"a\nservers:", "f:2: chash: invalid node name", "servers:\na", "a"},
		{"a 2\nhost\nb x", `f:1: chash: invalid node name: "a" is above the headings`, "a 2\nb", "a*2 b"},
		{"a b c", "want a name and at most a weight", "a,b,c", "a b c"},
		{"a,10.0.0.1:1", "is an address", "10.0.0.1:1", "10.0.0.1:1"},
		{"a1,1.5", "is not a whole number", "a1,2", "a1*2"},
		{"a,1\nb,2\n,4", `f:3: want a name and at most a weight`, "a,1\nb,2", "a b*2"},
		{"name,weight,zone\na,1,x\nb,2,x\n,4,x", `f:4: chash: invalid node name: ",4,x" names no server`,
			"name,weight,zone\na,1,x\nb,2,x\n,3,x", "a b*2 !4"},
		{"backend a\nb", "f:1: chash: invalid weight", "a\nb", "a b"},
		{"mode: live", "f:1: chash: invalid node name", "servers: a:1", "a:1"},
		{"'a:1'", "be in quotes of another kind", "a:1", "a:1"},
		{"//old\na:1", "be a comment; put a # before it", "#old\na:1", "a:1"},
		{"APP=http://web:80\nMODE=live", "none holds host:port, unless in a web address", "web:80", "web:80"},
		{"mode: x\n- a:1", "f:1: chash: invalid node name", "servers:\n- a:1", "a:1"},
		{"[cache]\nservers = a:1\nb", "f:1: ", "[cache]\nservers = a:1,\nb:2", "a:1 b:2"},
	} {
		if got := describe(c.file); !strings.Contains(got, c.mention) {
			t.Errorf("%q: got %s, want %s", c.file, got, c.mention)
		}
		if got := describe(c.mended); got != c.want {
			t.Errorf("%q: got %s, want %s", c.mended, got, c.want)
		}
	}
}

func TestJoinedSettingsAreBothNamed(t *testing.T) {
	var got string
	_, err := fleet.ReadNodeFile(strings.NewReader("QUEUE=q:1\nCACHE=a:1,b:2"), "f", func(w string) { got += w })
	if err != nil || !strings.HasPrefix(got, `f:2: "CACHE" is joined to "QUEUE"`) {
		t.Errorf("got %s, %v", got, err)
	}
}

// The escape is put at each place in each file, and in the file's name.
func TestMessagesHoldNoControlCharacters(t *testing.T) {
	const name, escape = "f\x1b", "\x1b"
	check := func(message string) {
		if strings.ContainsFunc(message, unicode.IsControl) {
			t.Errorf("the message is %q", message)
		}
	}
	for _, file := range []string{
		"a 99999999999999999999", "- a:1:2 b", "name,host,port\nx,a,1\nTotal,,", `[{"host":"a"},7]`, `{"a":[]}`,
		"port: 1\ns:\n- host: a\n  weight:", "A=a:1\nB=b:1,c:1", "M=x\nA=a:1", "key=a%3A exp=1\nBUSY", "mg YQ== b\n\r",
	} {
		for i := range len(file) + 1 {
			text := file[:i] + escape + file[i:]
			_, err := fleet.ReadNodeFile(strings.NewReader(text), name, check)
			check(fmt.Sprint(err))
			for _, err := range fleet.ReadKeyFile(strings.NewReader(text), name, check) {
				check(fmt.Sprint(err))
			}
		}
	}
}

func TestReadKeyFile(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	fmt.Fprint(w, "a\nb\n")
	testkit.Must(t, w.Close())
	const dump = "key=a%3A1+ exp=-1 la=1 cas=2 fetch=no\n"
	for file, want := range map[string]string{
		packed.String():                         "a|b|",
		packed.String()[:20]:                    "a|b|f:3: unexpected EOF",
		"a%3A1\nEND\n\n":                        "a%3A1|END||",
		"OK\r\n" + dump + "END\r\n":             "a:1+|",
		dump + "key=a%3":                        "a:1+|f:2: the dump is cut short",
		dump + "key=%zz exp=1\n":                `f:2: "%zz" is not URL-escaped`,
		"BUSY currently processing\r\n":         "f:1: memcached's crawler is busy",
		"OK\r\nEND\r\n" + dump:                  "a:1+|",
		"OK\r\nmg user:1\r\nmg a%3A\r\nEN\r\n":  "user:1|a%3A|",
		"mg YSBi b\r\nEN\r\n":                   "a b|",
		"mg YSB b\r\nEN\r\n":                    `f:1: the key in "mg YSB b" is not base64`,
		"mg a\r\nmg b":                          "a|b|(f:2: this is read as memcached's mgdump",
		"mg road\nmain road\n":                  "mg road|main road|",
		"OK\n":                                  "OK|",
		"END\n":                                 "END|",
		"OK\nEND\nEN\na\n":                      "OK|END|EN|a|",
		"Trying ::1...\n" + dump:                "(f:2: the lines of this dump are hashed whole",
		"ERROR key dump not allowed\r\n":        "f:1: dumps are not allowed",
		"ERROR metadump not allowed\r\n":        "f:1: dumps are not allowed",
		"ERROR locked try again later\r\n":      "f:1: memcached's crawler is busy",
		"CLIENT_ERROR lru crawler disabled\r\n": "f:1: memcached's LRU crawler",
		"a\nb\rc\n":                             "(f:2: a carriage return",
		"a\x00b\x00\n":                          "(f:1: the zero bytes suggest UTF-16",
		"PK\x03\x04":                            "(f:1: this looks like an archive",
	} {
		got := ""
		for keys, err := range fleet.ReadKeyFile(strings.NewReader(file), "f", func(w string) { got += "(" + w }) {
			for _, key := range keys {
				got += key + "|"
			}
			if err != nil {
				got += err.Error()
			}
		}
		if !strings.HasPrefix(got, want) || strings.HasSuffix(want, "|") && got != want {
			t.Errorf("%q: got %q, want %q", file, got, want)
		}
	}
}

// A server sends its OK ahead of the rest, so a pipe may deliver that alone.
func TestADumpMayArriveInPieces(t *testing.T) {
	for rest, want := range map[string][]string{
		"END\r\n": nil, "EN\r\n": nil, "mg a\r\nEN\r\n": {"a"}, "key=a exp=1\n": {"a"}, "a\n": {"OK", "a"},
	} {
		var got []string
		r := io.MultiReader(strings.NewReader("OK\r\n"), strings.NewReader(rest))
		for keys, err := range fleet.ReadKeyFile(r, "f", func(warning string) { t.Error(warning) }) {
			testkit.Must(t, err)
			got = append(got, keys...)
		}
		if !slices.Equal(got, want) {
			t.Errorf("OK and then %q: got %q, want %q", rest, got, want)
		}
	}
}

func FuzzReadKeyFile(f *testing.F) {
	testkit.Seed(f, "key=a%3A1 exp=-1 la=1\nEND\r\n", "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03K\xe4\x02\x00")
	f.Fuzz(func(t *testing.T, file string) {
		for _, err := range fleet.ReadKeyFile(strings.NewReader(file), "f", nil) {
			if err != nil && !strings.HasPrefix(err.Error(), "f:") {
				t.Fatal(err)
			}
		}
	})
}

// checkFile requires an error that names the file, or a list that is valid and
// survives being saved again.
func checkFile(t *testing.T, file string) {
	nodes, err := read(file)
	if err != nil {
		if nodes != nil || !strings.HasPrefix(err.Error(), "f:") {
			t.Fatalf("%q: %v, %v", file, nodes, err)
		}
		return
	}
	testkit.New(t, chash.Rendezvous{}, nodes)
	var saved strings.Builder
	for _, n := range nodes {
		fmt.Fprintf(&saved, "\"%s\",%d\n", strings.ReplaceAll(n.Name, `"`, `""`), n.Weight)
	}
	doubted := false // a total in quotes is still a total
	again, err := fleet.ReadNodeFile(strings.NewReader(saved.String()), "f", func(string) { doubted = true })
	if err != nil || !doubted && !slices.Equal(again, nodes) {
		t.Fatalf("%q reads as %v, but saved again as %v, %v", file, nodes, again, err)
	}
}

func TestRandomFiles(t *testing.T) {
	piece := rapid.SampledFrom([]string{"a", "b:1", "2", " ", "\n", ",", "\t", "#",
		`"`, "- ", ":", "\r\n", "name", "weight", "\xff\xfe", "\x00", "é", ";", "[", "]", "{", "}", "port", "host: ",
		"S=", "s:\n", "\u00a0", "//"})
	rapid.Check(t, func(rt *rapid.T) {
		for _, pieces := range rapid.SliceOfN(rapid.SliceOfN(piece, 0, 8), 50, 50).Draw(rt, "files") {
			checkFile(t, strings.Join(pieces, ""))
		}
	})
}

func FuzzReadNodes(f *testing.F) {
	testkit.Seed(f,
		"name,weight\r\n\"a b\",2 # c\n- a:1:2 d\n[::1]:1\t3",
		"Title\nHost;Port;Weight\na;1;2\nTotal;;2",
		`{"servers": ["a:1", {"host": "b", "port": 2}, ["c", 3, 4]]}`,
		"servers:\n- host: a\n  port: 1\n- 'b:2'",
		"SERVERS=a:1,b:2:3;c:4",
	)
	f.Fuzz(checkFile)
}

func TestWeightsMayAddUpToTheLargestInt(t *testing.T) {
	for last, want := range map[int]error{1: nil, 2: chash.ErrTooLarge} {
		if _, err := read(fmt.Sprintf("a %d\nb 1\nc %d", math.MaxInt-2, last)); !errors.Is(err, want) {
			t.Errorf("with a last weight of %d: got %v, want %v", last, err, want)
		}
	}
}

func TestTheLastWarningOfAKindSaysSo(t *testing.T) {
	var said []bool
	_, err := fleet.ReadNodeFile(strings.NewReader("a\n<b>\n<c>\n<d>\n<e>"), "f", func(warning string) {
		said = append(said, strings.HasSuffix(warning, "no more such lines will be named"))
	})
	if err != nil || !slices.Equal(said, []bool{false, false, true}) {
		t.Errorf("got %v, %v", said, err)
	}
}

func TestATableAboveAnotherGetsAWarning(t *testing.T) {
	for text, want := range map[string]bool{
		"host,port\na,1\nname,weight\nb,2":  true,
		"host,port\nname,weight\nb,2":       false, // two rows of headings
		"Our fleet\n2026\nname,weight\nb,2": false,
	} {
		warned := false
		_, err := fleet.ReadNodeFile(strings.NewReader(text), "f", func(warning string) {
			warned = warned || strings.Contains(warning, "another table")
		})
		if err != nil || warned != want {
			t.Errorf("%q: got %v, and warned is %v", text, err, warned)
		}
	}
}
