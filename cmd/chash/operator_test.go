package main

import (
	"bytes"
	"fmt"
	"math"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// These tests use an operator's own files. The pairs in testdata are from real
// memcached servers that real clients had filled.

func TestDetectOnDumpedPairs(t *testing.T) {
	workspace(t)
	const ketama = "-strategy libmemcached -set OPT_LIBKETAMA_COMPATIBLE=true"
	for file, c := range map[string]struct {
		status  int
		phrases []string
	}{
		"urlencoded": {0, []string{"URL-escaped", ketama + " -unescape", "-strategy twemproxy -set hash=md5"}},
		"prefix":     {0, []string{`prefix "app_"`, ketama + " -trim-prefix app_"}},
		"order":      {0, []string{":23103 127.0.0.1:23101 127.0.0.1:23104 127.0.0.1:23102 Go: compat.Libmemcached{}"}},
		"near-miss":  {1, []string{"99.00%", ketama, `"healthcheck" 127.0.0.1:23101 127.0.0.1:23104`}},
		"one-server": {1, []string{"one server prove nothing"}},

		"consistent-ambiguous": {0, []string{"differ only on non-ASCII keys"}},
	} {
		pairs, err := os.ReadFile("detect-" + file + ".tsv")
		testkit.Must(t, err)
		stdout, _, status := execute(string(pairs), "detect -nodes detect-nodes.txt")
		mentions(t, stdout, c.phrases...)
		if status != c.status || strings.Contains(stdout, "Flags:") == (file == "one-server") {
			t.Errorf("%s: status %d, %s", file, status, stdout)
		}
		if file == "one-server" {
			if _, _, status := execute(string(pairs), "detect -json -nodes detect-nodes.txt"); status != 1 {
				t.Errorf("%s: status %d with -json", file, status)
			}
		}
	}
}

func TestDumps(t *testing.T) {
	workspace(t)
	keys, l := testkit.Keys(300), testkit.New(t, compat.Dalli{}, chash.Nodes("a", "b", "c"))
	var dump, escaped, plain string
	files := map[string]string{"c": "END\r\n"}
	for _, key := range keys {
		line := "key=" + url.QueryEscape("app:"+key) + " exp=-1 la=1 cas=1 fetch=no\n"
		dump, escaped, plain = dump+line, escaped+url.QueryEscape("app:"+key)+"\n", plain+key+"\n"
		if owner := l.Locate(key); owner != "c" {
			files[owner] += map[string]string{"a": line, "b": "app:" + key + "\n"}[owner]
		}
	}
	for name, text := range files {
		testkit.Must(t, os.WriteFile(name, []byte(text), 0o600))
	}
	got := succeed(t, "", "detect -nodes 3 -dump a=a -dump b=b -dump c=c")
	mentions(t, got, "One placement fits", "were decoded", "-strategy dalli -trim-prefix app:")

	for _, args := range []string{"locate", "plan -to 2 -moves", "plan -to 2", "compare -json"} {
		args += " -strategy dalli -nodes 3 -keys -"
		clean := func(stdout string) string {
			figures, _, _ := strings.Cut(stdout, "lookup_ns")
			return strings.ReplaceAll(figures, "app:", "")
		}
		want := clean(succeed(t, plain, args))
		for stdin, flags := range map[string]string{dump + "END\r\n": "", escaped: " -unescape"} {
			if got := clean(succeed(t, stdin, args+" -trim-prefix app:"+flags)); got != want {
				t.Errorf("%s%s: got %.200s, want %.200s", args, flags, got, want)
			}
		}
		_, stderr, _ := execute(escaped, args)
		mentions(t, stderr, "warning: stdin:1: the keys look URL-escaped")
	}
}

func TestEveryCommandFailsOnKeysThatItCannotRead(t *testing.T) {
	workspace(t)
	dump := strings.Repeat("key=k exp=-1\n", 6000) + "key=cut" // it goes wrong after the first batch
	for _, args := range []string{
		"locate", "plan -to 2", "plan -to 2 -moves", "compare",
		"locate -replicas 2", "plan -to 2 -replicas 2", "plan -to 2 -replicas 2 -moves",
	} {
		for file, cause := range map[string]string{"absent": "open absent", "-": "stdin:6001: the dump is cut short"} {
			_, stderr, status := execute(dump, args+" -strategy ring -nodes 3 -keys "+file)
			if status != 1 || !strings.Contains(stderr, cause) {
				t.Errorf("%s -keys %s: status %d, %s", args, file, status, stderr)
			}
		}
	}
}

func TestOddKeyFiles(t *testing.T) {
	workspace(t)
	const locate = "locate -strategy ring -nodes 1 -keys "
	if got := succeed(t, "", locate+"keys.txt.gz"); got != "user:1\ta\nuser:2\ta\n" {
		t.Errorf("got %q", got)
	}
	for file, cause := range map[string]string{"keys-cr.txt": "carriage return", "keys-utf16-nobom.txt": "UTF-16"} {
		if _, stderr, status := execute("", locate+file); status != 0 || !strings.Contains(stderr, cause) {
			t.Errorf("%s: status %d, %s", file, status, stderr)
		}
	}
}

func TestConfig(t *testing.T) {
	workspace(t)
	keys := strings.Join(testkit.Keys(200), "\n")
	for file, c := range map[string]struct{ nodes, flags string }{
		"nutcracker.yml": {"h1:11211\nh2:11211", "-strategy twemproxy -set hash=md5 -set distribution=modula"},
		"haproxy.cfg":    {"c1 2\nc2#9\nc3", "-strategy haproxy -set hash-type=consistent"},
		"pools -pool b":  {"x", "-strategy twemproxy"},
	} {
		testkit.Must(t, os.WriteFile("nodes", []byte(c.nodes), 0o600))
		pairs := succeed(t, keys, "locate -config "+file)
		if want := strings.ReplaceAll(succeed(t, keys, "locate -nodes nodes "+c.flags), "#9", ""); pairs != want {
			t.Errorf("%s: got %.200s, want %.200s", file, pairs, want)
		}
		stdout, _, status := execute(pairs, "detect -config "+file)
		mentions(t, stdout, "explain 100.00%")
		if oneServer := c.nodes == "x"; (status != 0) != oneServer || strings.Contains(stdout, "None fits") {
			t.Errorf("%s: status %d, %s", file, status, stdout)
		}
		mentions(t, succeed(t, "", "compare -sample 99 -strategy table -config "+file), "compat.", "chash.Table{}")
	}

	old, err := os.ReadFile("nginx.conf")
	testkit.Must(t, err)
	testkit.Must(t, os.WriteFile("new.conf", bytes.ReplaceAll(old, []byte(" down"), nil), 0o600))
	p := decode[fleet.Plan](t, succeed(t, "", "plan -json -sample 9999 -config nginx.conf -to-config new.conf"))
	if len(p.Flows) != 2 || p.Nodes[2] != (fleet.NodeChange{Node: "h3:8080", Gained: p.Moved}) {
		t.Errorf("bringing up a server gives %+v", p)
	}
	mentions(t, succeed(t, "", "plan -sample 99 -config pools -pool a -to-config pools"), "0.00% of the keys move")
	_, stderr, _ := execute("", "plan -sample 99 -config nginx.conf -to-config haproxy.cfg")
	mentions(t, stderr, `the key changes from "$request_uri" to "uri"`)
}

func TestCompareLeavesOutOnlyWhatIsTooSlow(t *testing.T) {
	for _, c := range []struct {
		strategy      chash.Strategy
		nodes, weight int
		leftOut       bool
	}{
		{chash.Rendezvous{}, 1 << 15, 100, false}, {chash.Rendezvous{}, 1<<15 + 1, 1, true},
		{chash.Ring{}, 2, 1 << 13, false}, {chash.Ring{}, 2, 1<<13 + 1, true},
		{chash.Ketama{}, 1 << 15, 2, false}, {chash.Ketama{}, 1 << 15, 3, true},
		{chash.Maglev{}, 1 << 16, 100, false}, {chash.MultiProbe{}, 1 << 16, 1 << 14, false},
	} {
		if err := tooSlow(c.strategy, testkit.Nodes(c.nodes, c.weight)); (err != nil) != c.leftOut {
			t.Errorf("%T on %d nodes of weight %d: %v", c.strategy, c.nodes, c.weight, err)
		}
	}
}

// Detection knows nothing of the ids in this file, so only the file explains these
// pairs. Too few of them could agree with it by chance.
func TestAConfigurationNeedsEnoughPairsToFit(t *testing.T) {
	workspace(t)
	pairs := succeed(t, strings.Join(testkit.Keys(200), "\n"), "locate -config haproxy.cfg")
	byNode := make(map[string][]string)
	for line := range strings.Lines(pairs) {
		_, node, _ := strings.Cut(strings.TrimSpace(line), "\t")
		byNode[node] = append(byNode[node], line)
	}
	cases := []struct {
		fromSecond, status int
		phrase             string
	}{{19, 1, "That may be luck"}, {20, 0, "No plain list of these nodes does"}}
	for _, c := range cases {
		some := strings.Join(slices.Concat(byNode["c1"][:60], byNode["c2"][:c.fromSecond]), "")
		stdout, _, status := execute(some, "detect -config haproxy.cfg")
		mentions(t, stdout, "explain 100.00%", c.phrase)
		if status != c.status {
			t.Errorf("%d pairs from the second server: status %d, want %d", c.fromSecond, status, c.status)
		}
	}
}

// Weights such as bytes of disk are too large for most strategies, but not for this one.
func TestMultiProbeWithHugeWeights(t *testing.T) {
	workspace(t)
	const unit = math.MaxInt / 5
	for name, list := range map[string]string{"old": "a %[1]d\nb %[2]d", "new": "c %[1]d\na %[1]d\nb %[2]d"} {
		testkit.Must(t, os.WriteFile(name, fmt.Appendf(nil, list, unit, 3*unit), 0o600))
	}
	const flags = " -strategy multiprobe -nodes old"

	// Only one unit of weight is left for compare's new node.
	joined := decode[[]row](t, succeed(t, "", "compare -json -sample 5000"+flags))[0].Join
	planned := decode[fleet.Plan](t, succeed(t, "", "plan -json -sample 5000 -to new"+flags))
	for _, p := range []fleet.Plan{joined, planned} {
		if math.Abs(p.Least-0.2) > 1e-6 || math.Abs(p.Share-0.2) > 0.03 {
			t.Errorf("a fifth must move, but got %+v", p)
		}
	}
	t.Run("detect", func(t *testing.T) {
		testkit.OnlyLong(t)
		pairs := succeed(t, strings.Join(testkit.Keys(300), "\n"), "locate"+flags)
		mentions(t, succeed(t, pairs, "detect -nodes old"), "chash.MultiProbe{} Flags: -strategy multiprobe")
	})
}
