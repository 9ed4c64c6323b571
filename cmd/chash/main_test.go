package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// workspace changes to a folder of example files.
func workspace(tb testing.TB) {
	dir := tb.TempDir()
	testkit.Must(tb, os.CopyFS(dir, os.DirFS("testdata")))
	tb.Chdir(dir)
	list := func(n int) string { return strings.Join(testkit.Names(testkit.Nodes(n)), "\n") }
	for name, text := range map[string]string{
		"1": "a", "2": "a\nb", "3": "a\nb\nc", "5": list(5), "100": list(100),
		"heavy": "a 2\nb", "bad": "a\nb 0\n", "keys": "x\ny\nz\n",
		"pools": "a:\n  hash: md5\n  servers: [a:1:1]\nb:\n  servers: [b:1:1 x]",
	} {
		testkit.Must(tb, os.WriteFile(name, []byte(text), 0o600))
	}
}

func execute(stdin, args string) (stdout, stderr string, status int) {
	var out, errs strings.Builder
	status = newConsole(strings.NewReader(stdin), &out, &errs).run(strings.Fields(args))
	return out.String(), errs.String(), status
}

func succeed(t *testing.T, stdin, args string) string {
	t.Helper()
	stdout, stderr, status := execute(stdin, args)
	if status != 0 || stderr != "" {
		t.Fatalf("chash %s: status %d, %s", args, status, stderr)
	}
	return stdout
}

func decode[T any](t *testing.T, text string) (v T) {
	t.Helper()
	testkit.Must(t, json.Unmarshal([]byte(text), &v))
	return v
}

func TestErrors(t *testing.T) {
	workspace(t)
	for _, c := range []struct {
		args, stdin string
		status      int
		mention     string
	}{
		{"", "", 2, "want a command"},
		{"find", "", 2, `"find"`},
		{"locate -nodes 2", "", 2, "-strategy is required"},
		{"locate -strategy ring", "", 2, "-nodes is required"},
		{"locate -strategy rung -nodes 2", "", 2, "twemproxy"},
		{"locate -strategy ring -strategy jump", "", 2, "twice"},
		{"locate -strategy ring -set points", "", 2, "name=value"},
		{"locate -strategy ring -set a=1 -set a=2", "", 2, "twice"},
		{"locate -strategy ring -set slots=3 -nodes 2", "", 2, "points"},
		{"locate -strategy maglev -set slots=9 -nodes 2", "", 2, "prime"},
		{"locate -strategy ring -nodes 2 -replicas 0", "", 2, "at least 1"},
		{"plan -strategy ring -nodes 2 -to 3 -replicas -1", "", 2, "at least 1"},
		{"locate -strategy ring -nodes 2 -zone=", "", 2, "empty"},
		{"locate -strategy ring -nodes 2 -zone (", "", 2, "-zone: error parsing regexp: missing closing )"},
		{"plan -strategy ring -nodes 2 -to 3 -zone (?:a)", "", 2, "has no group"},
		{"locate -strategy ring -nodes 2 -zone (a)", "", 1, `2: -zone '(a)' does not match the node "b"`},
		{"locate -strategy ring -nodes 2 -zone (a)|b", "", 1, `gives the node "b" an empty zone`},
		{"plan -strategy ring -nodes 2 -to 3 -zone ([ab])", "", 1, `3: -zone '([ab])' does not match the node "c"`},
		{"locate -strategy ring -nodes 2 key -json", "", 2, "put flags first"},
		{"locate -strategy ring -nodes missing", "", 1, "missing"},
		{"locate -strategy ring -nodes .", "", 1, "directory"},
		{"locate -strategy ring -nodes bad", "", 1, "chash: bad:2: invalid weight"},
		{"locate -strategy beit -nodes heavy", "", 1, "heavy: invalid weight"},
		{"locate -strategy ring -nodes 2", strings.Repeat("k", 1<<20+1), 1, "stdin:1: the line is longer"},
		{"plan -strategy ring -nodes 2", "", 2, "want a change"},
		{"plan -strategy ring -nodes 2 -to 3 -moves", "", 2, "needs -keys"},
		{"plan -strategy ring -nodes 2 -to 3 -keys -", "", 1, "stdin: no keys"},
		{"plan -strategy ring -nodes 2 -to 3 -keys missing", "", 1, "open missing"},
		{"compare -nodes=", "", 2, "empty"},
		{"compare -keys keys -keys 2", "", 2, "twice"},
		{"compare -sample 9 -strategy maglev -set slots=9", "", 2, "prime"},
		{"compare -sample 9 -strategy table -set slots=160", "", 1, "with one more node: limit exceeded"},
		{"locate -strategy table -set slots=16 -nodes 2", "", 1, "set slots to at least 32"},
		{"locate -strategy multiprobe -set points=99999999 -nodes 2", "", 1, "points is 99999999"},
		{"locate -keys keys k", "", 2, "not both"},
		{"compare keys", "", 2, "unexpected"},
		{"compare -set hash=md5", "", 2, "follow"},
		{"compare -keys keys -sample 5", "", 2, "not both"},
		{"compare -sample 0", "", 2, "from 1 up"},
		{"compare -sample 9 -strategy beit -nodes heavy", "", 1, "beit: invalid weight"},
		{"locate -config pools", "", 2, "has the pools a, b; pick one with -pool"},
		{"locate -config pools -pool c", "", 2, `no pool "c", only a, b`},
		{"locate -config pools -strategy ring", "", 2, "takes the place"},
		{"locate -strategy ring -nodes 2 -pool a", "", 2, "-config"},
		{"locate -config 5", "", 1, "with -nodes"},
		{"locate -strategy ring -nodes nginx.conf", "", 1, "with -config"},
		{"locate -strategy ring -nodes 2 -unescape", "100%", 1, "stdin:1: \"100%\" is not URL-escaped"},
		{"plan -config nginx.conf -to 2", "", 2, "-to-config"},
		{"detect -nodes 2 -dump c=keys", "", 2, "want NODE=FILE"},
		{"detect -nodes 2 -dump a=keys -scan", "", 2, "not both"},
		{"detect -nodes 2", "", 1, "use -scan or -dump"},
		{"detect -nodes 2", "k\ta\n\nk a\n", 1, "stdin:3: want a key, a tab"},
		{"detect -nodes 2", "k\ta\nk\tc\n", 1, "stdin:2: unknown node"},
		{"detect -nodes 2 keys", "", 2, "unexpected"},
		{"detect -nodes 2 -timeout 0", "", 2, "above 0"},
		{"detect -nodes 2 -dump a=", "", 2, "want NODE=FILE"},
		{"detect -nodes 2 -dump a=keys -dump b=missing", "", 1, "open missing"},
		{"detect -nodes missing", "", 1, "open missing"},
		{"locate -strategy ring -nodes 2 -unescape k 100%", "", 1, "not URL-escaped"},
		{"locate -config pools -nodes 2", "", 2, "takes the place"},
		{"locate -config pools -set hash=md5", "", 2, "takes the place"},
		{"locate -strategy maglev -set slots=9 -nodes 2", "", 2, "chash: invalid option"},
		{"plan -strategy ring -nodes missing -to 2", "", 1, "open missing"},
		{"plan -strategy ring -nodes 2 -to missing", "", 1, "open missing"},
		{"plan -strategy ring -nodes 2 -to bad -to-strategy jump", "", 1, "bad:2"},
		{"plan -strategy ring -nodes 2 -to-strategy rung", "", 2, "rung"},
		{"plan -strategy ring -nodes 2 -to-set seed=1 -to-pool a", "", 2, "a pool needs its configuration"},
		{"plan -strategy ring -nodes 2 -pool a -to-config pools -to-pool b", "", 2, "a pool needs its configuration"},
		{"plan -strategy ring -nodes 2 -to 3 -replicas 2 -keys -", "", 1, "stdin: no keys"},
		{"plan -bogus", "", 2, "Run chash plan -h for help."},
		{"compare -pool a", "", 2, "a pool needs its configuration"},
		{"compare -strategy rung", "", 2, "rung"},
		{"compare -sample 99999999999999999999", "", 2, "from 1 up"},
	} {
		if stdout, stderr, status := execute(c.stdin, c.args); status != c.status ||
			stdout != "" || !strings.Contains(stderr, c.mention) {
			t.Errorf("chash %s: status %d, stdout %q, stderr %q; want %d and %q",
				c.args, status, stdout, stderr, c.status, c.mention)
		}
	}
}

func TestErrorsKeepFileNames(t *testing.T) {
	workspace(t)
	const file = "chash: no nodes in Table.Slots"
	for _, want := range []string{"chash: open " + file + ": ", "chash: " + file + ": no nodes\n"} {
		var stderr strings.Builder
		newConsole(nil, io.Discard, &stderr).run([]string{"locate", "-strategy", "ring", "-nodes", file})
		if !strings.HasPrefix(stderr.String(), want) {
			t.Errorf("got %q, want %q", &stderr, want)
		}
		testkit.Must(t, os.WriteFile(file, nil, 0o600))
	}
}

func TestHelp(t *testing.T) {
	for _, args := range []string{"-h", "help", "help plan", "locate -h", "compare --help", "detect -h"} {
		if !strings.Contains(succeed(t, "", args), "Examples:\n  chash ") {
			t.Errorf("chash %s has no examples", args)
		}
	}
	mentions(t, succeed(t, "", "help plan"), "Usage: chash plan", "Flags: -config file")
}

func TestLocate(t *testing.T) {
	workspace(t)
	keys := append(testkit.Keys(5000), "", " a\tb ", "\xff")
	l := testkit.New(t, chash.Ketama{}, testkit.Nodes(5))
	var owners, replicas strings.Builder
	for _, key := range keys {
		fmt.Fprintf(&owners, "%s\t%s\n", key, l.Locate(key))
		fmt.Fprintf(&replicas, "%s\t%s\t%s\n", key, l.Locate(key), l.Nodes()[l.Rank(nil, key, 2)[1]].Name)
	}
	stdin := "\ufeff" + strings.Join(keys, "\r\n")
	for _, c := range []struct{ args, want string }{
		{"-strategy ketama -nodes 5", owners.String()},
		{"-strategy ketama -nodes 5 -replicas 2", replicas.String()},
		{"-strategy Spymemcached -set locator=ketama -set failureMode=retry -nodes 5", owners.String()},
		{"-strategy ring -nodes 1 -keys keys", "x\ta\ny\ta\nz\ta\n"},
		{"-strategy ring -nodes 1 k%3A", "k%3A\ta\n"},
		{"-strategy ring -nodes 1 -unescape k%3A l%3A", "k:\ta\nl:\ta\n"},
		{"-strategy ring -nodes 1 -replicas 9 -- -k l", "-k\ta\nl\ta\n"},
		{"-strategy ring -nodes 1 -json <k> \xff",
			`{"key":"<k>","node":"a","nodes":["a"]}` + "\n" + `{"key_base64":"/w==","node":"a","nodes":["a"]}` + "\n"},
	} {
		if got := succeed(t, stdin, "locate "+c.args); got != c.want {
			t.Errorf("locate %s: got %.200q, want %.200q", c.args, got, c.want)
		}
	}
}

func TestLocateAnswersEachLineAndEndsQuietly(t *testing.T) {
	workspace(t)
	stdin, keys := io.Pipe()
	answers, stdout := io.Pipe()
	var stderr strings.Builder
	status := make(chan int)
	go func() {
		status <- newConsole(stdin, stdout, &stderr).run(strings.Fields("locate -strategy ring -nodes 1"))
	}()

	fmt.Fprintln(keys, "k")
	if line, err := bufio.NewReader(answers).ReadString('\n'); line != "k\ta\n" {
		t.Errorf("got %q, %v", line, err)
	}
	answers.CloseWithError(syscall.EPIPE)
	fmt.Fprintln(keys, "k")
	if got := <-status; got != 0 || stderr.Len() > 0 {
		t.Errorf("status %d, %s", got, &stderr)
	}
}

func TestPlan(t *testing.T) {
	workspace(t)
	for args, want := range map[string]float64{
		"-strategy jump -nodes 2 -to 3":                             1.0 / 3,
		"-strategy modulo -nodes 2 -to 3":                           2.0 / 3,
		"-strategy jump -nodes 2 -to-strategy rendezvous":           0.5,
		"-strategy jump -set hash=md5 -nodes 2 -to 2":               0,
		"-strategy jump -nodes 2 -to-set hash=md5":                  0.5,
		"-strategy jump -set hash=md5 -nodes 2 -to-set HASH=xxhash": 0.5,
	} {
		p := decode[fleet.Plan](t, succeed(t, "", "plan -json -sample 20000 "+args))
		if p.Keys != 20_000 || p.Share < want-5*p.StdErr || p.Share > want+5*p.StdErr {
			t.Errorf("%s: got %+v, want a share of %v", args, p, want)
		}
	}
	const toB = "plan -strategy ring -nodes 1 -to 5 -keys keys"
	got := succeed(t, "", toB)
	if !strings.HasPrefix(got, "100.00% of the keys move: 3 of 3 keys from keys.") || !strings.Contains(got, "█") {
		t.Errorf("got %s", got)
	}
	want := strings.ReplaceAll(succeed(t, "", "locate -strategy ring -nodes 5 x y z"), "\t", "\ta\t")
	if got := succeed(t, "", toB+" -moves"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestDetect(t *testing.T) {
	workspace(t)
	pairs := succeed(t, "tab\tkey\n"+strings.Join(testkit.Keys(300), "\n"),
		"locate -strategy pymemcache -set key_type=bytes -nodes 5")
	for _, want := range []string{"fits all 301 pairs", "Go:     compat.Pymemcache{BytesKeys: true}",
		"-strategy pymemcache -set key_type=bytes"} {
		if got := succeed(t, pairs, "detect -nodes 5"); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got, _, status := execute("k\ta\nl\tb", "detect -nodes 2"); !strings.HasPrefix(got, "Ambiguous") || status != 1 {
		t.Errorf("status %d, %s", status, got)
	}
	stdout, _, status := execute("k\ta\nk\tb", "detect -json -nodes 2")
	if status != 1 || decode[fleet.Detection](t, stdout).Verdict != fleet.NoFit {
		t.Errorf("status %d, %.99s", status, stdout)
	}
}

func TestCompare(t *testing.T) {
	workspace(t)
	rows := decode[[]row](t, succeed(t, "", "compare -json -sample 20000"))
	modulo, table := rows[0], rows[7]
	if len(rows) != len(fleet.Strategies()) || modulo.Join.Share < 0.8 || table.Join.Share > 0.1 ||
		table.Bytes < 1<<17 || table.LookupNanos <= 0 {
		t.Errorf("modulo %+v, table %+v", modulo, table)
	}
	for args, want := range map[string]string{
		"-nodes 1 -keys -": "1 node, 2 keys from stdin",
		"-sample 999":      "rendezvous",
		"-nodes 100 -keys - -strategy twemproxy -set hash=md5 -strategy ring": "█\n",
	} {
		if got := succeed(t, "a\nb\n", "compare "+args); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %q", args, got, want)
		}
	}
}

func TestCompareText(t *testing.T) {
	workspace(t)
	got := succeed(t, "", "compare -nodes 2 -sample 20000 -strategy jump")
	for _, row := range []string{
		`jump .*% +3[234]\.\d\d% +(49|50)\.\d\d% .*\n[^ ]`, `\(ideal\) .*% +33\.33% +50\.00%\n`,
	} {
		if !regexp.MustCompile(row).MatchString(got) { // a third joins, or one of two leaves
			t.Errorf("got %s, want %s", got, row)
		}
	}
	mentions(t, got, "strategy peak std dev join leave lookup memory loads", "node fair share a 50.00%")
	got = succeed(t, "", "compare -nodes 2 -sample 99 -strategy ring -set points=40")
	mentions(t, got, "loads ring -set points=40 ") // too long for its column
	got = succeed(t, strings.Repeat("a\n", 400), "compare -nodes 2 -keys - -strategy jump")
	mentions(t, got, "standard error at most 50.00%", "worth only 1 distinct key", "With jump, no keys go to")
	got = succeed(t, "", "compare -nodes heavy-weight.yml -sample 9")
	mentions(t, got, "Left out ketama: a total weight of 100,001", "Left out ring", "maglev")
}

// mentions ignores where the lines break.
func mentions(t *testing.T, text string, phrases ...string) {
	t.Helper()
	joined := strings.Join(strings.Fields(strings.ReplaceAll(text, "\\\n", "")), " ")
	for _, phrase := range phrases {
		if !strings.Contains(joined, phrase) {
			t.Errorf("want %q in\n%s", phrase, text)
		}
	}
}

func TestOutputFitsATerminal(t *testing.T) {
	workspace(t)
	var names []string
	for i := range 40 {
		const domain = "memcached-headless.production-eu-west-1.svc.cluster.local:11211"
		names = append(names, fmt.Sprintf("sessions-memcached-%d.%s", i, domain))
	}
	testkit.Must(t, os.WriteFile("old", []byte(strings.Join(names[1:], "\n")), 0o600))
	testkit.Must(t, os.WriteFile("new", []byte(strings.Join(names, "\n")), 0o600))
	pairs := succeed(t, strings.Join(testkit.Keys(500), "\n"), "locate -strategy ketama -nodes new")
	const long = "-strategy xmemcached -set locator=ketama -set gwhalinMemcachedJavaClientCompatibiltyConsistent=true"
	for args, want := range map[string]string{
		"-h": "", "compare -h": "", "locate -h": "", "plan -h": "", "detect -h": "",
		"compare -sample 50 -nodes new " + long:                 "sessions-memcached-",
		"plan -sample 9999 -nodes old -to new -strategy modulo": "sessions-memcached-2.",
		"detect -nodes new":                                     "is on",
	} {
		stdout, _, _ := execute(pairs+"stale\t"+names[0], args)
		mentions(t, stdout, want)
		for line := range strings.Lines(strings.ReplaceAll(stdout, "    \t", "        ")) {
			if length(line) > 80+len("\n") {
				t.Errorf("chash %s prints %q", args, line)
			}
		}
	}
}

func TestProgressIsDrawnAndErased(t *testing.T) {
	var p progress
	var screen strings.Builder
	seconds := make(chan time.Time)
	p.begin("placing keys", 5000, "")
	p.done.Store(1234)
	p.start(&screen, seconds)
	seconds <- time.Time{}
	p.stop()
	if want := "placing keys: 1,234 of 5,000, 1 s\r" + strings.Repeat(" ", 33) + "\r"; screen.String() != want {
		t.Errorf("got %q", &screen)
	}
}

func TestProgressCountsTheWorkOfEachPhase(t *testing.T) {
	workspace(t)
	for args, want := range map[string]string{
		"plan -strategy jump -nodes 2 -to missing":      "building: 1 of 2 placements",
		"plan -strategy jump -nodes 2 -to 3 -sample 9":  "placing keys: 9 of 9,",
		"plan -strategy jump -nodes 2 -to 3 -keys keys": ": 6 of 6 bytes",
		"plan -strategy jump -nodes 2 -to 3 -keys -":    ": 8 bytes",
		"compare -strategy jump -sample 9":              "timing: 1 of 1 strategies",
	} {
		c := newConsole(strings.NewReader("a\nb\nc\nd\n"), io.Discard, io.Discard)
		c.run(strings.Fields(args))
		mentions(t, c.progress.line(1), want)
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestEachCommandShowsProgressUnlessTheUserIsTyping(t *testing.T) {
	workspace(t)
	for _, args := range []string{
		"locate -strategy jump", "plan -strategy jump -to 3 -keys -", "compare -strategy jump -keys -", "detect",
	} {
		for _, typing := range []bool{false, true} {
			c, shown := newConsole(nil, io.Discard, io.Discard), typing
			c.terminals = terminals{stdin: typing, stderr: true}
			c.stdin = readerFunc(func([]byte) (int, error) {
				shown = c.progress.quit != nil
				return 0, io.EOF
			})
			c.run(strings.Fields(args + " -nodes 2"))
			if left := c.progress.quit != nil; shown == typing || left {
				t.Errorf("%s: typing %v, shown %v, left on the screen %v", args, typing, shown, left)
			}
		}
	}
}

func TestNeitherAFileNorTheNullDeviceIsATerminal(t *testing.T) {
	for _, name := range []string{"main.go", os.DevNull} {
		f, err := os.Open(name)
		testkit.Must(t, err)
		if isTerminal(f) {
			t.Errorf("%s is taken for a terminal", name)
		}
		testkit.Must(t, f.Close())
		if isTerminal(f) {
			t.Errorf("%s is taken for a terminal once it is closed", name)
		}
	}
}

func TestFilesAreClosed(t *testing.T) {
	workspace(t)
	succeed(t, "", "locate -strategy jump -nodes 2 -keys keys")
	descriptors, err := os.ReadDir("/proc/self/fd")
	if err != nil {
		t.Skip("the open files cannot be listed")
	}
	here, err := os.Readlink("/proc/self/cwd")
	testkit.Must(t, err)
	for _, d := range descriptors {
		if path, _ := os.Readlink("/proc/self/fd/" + d.Name()); strings.HasPrefix(path, here+"/") {
			t.Errorf("%s is still open", path)
		}
	}
}

// When a third node joins two, Modulo swaps a third of the keys between those.
func TestNeedlessMovesAreShown(t *testing.T) {
	workspace(t)
	for args, want := range map[string]string{
		"compare -strategy modulo -nodes 2":          `\nmodulo .*\n  needless +33\.\d\d% +0\.00%\n`,
		"plan -strategy modulo -nodes 2 -to 3":       `\n33\.\d\d% are needless`,
		"plan -strategy modulo -nodes 2 -to 3 -json": `"needless": ?33\d\d\d,`,
	} {
		if got := succeed(t, "", args+" -sample 100000"); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("chash %s prints\n%s\nwant %s", args, got, want)
		}
	}
}

// Short output fails only at the last flush. Long output must fail before all the keys are read.
func TestOutputThatCannotBeWrittenIsAFailure(t *testing.T) {
	workspace(t)
	const many = 1 << 17
	for args, keys := range map[string]int{
		"locate": many, "locate -json": many, "plan -to 5 -moves": many, "plan -to 5 -moves -replicas 2": many,
		"plan -to 5": 1, "plan -to 5 -json": 1, "plan -to 5 -moves -json": 1, "compare -json": 1,
	} {
		_, stdout := io.Pipe()
		testkit.Must(t, stdout.Close())
		var stderr strings.Builder
		stdin := strings.NewReader(strings.Repeat("é\n", keys))
		status := newConsole(stdin, stdout, &stderr).run(strings.Fields(args + " -strategy jump -nodes 2 -keys -"))
		late := keys == many && stdin.Len() == 0
		if status != 1 || !strings.Contains(stderr.String(), io.ErrClosedPipe.Error()) || late {
			t.Errorf("%s: status %d with %d bytes unread, %s", args, status, stdin.Len(), &stderr)
		}
	}
}

func TestPlanFindsThePoolAfterTheChange(t *testing.T) {
	workspace(t)
	writeFiles(t, map[string]string{"only": "b:\n  listen: l\n  servers: [c:1:1]"})
	for args, want := range map[string]string{
		"-strategy ring -nodes 1 -to-config pools -pool b":  "k\ta\tx\n",
		"-config pools -pool a -to-config pools -to-pool b": "k\ta:1\tx\n",
		"-config only -to-config pools":                     "k\tc:1\tx\n",
		"-config only -to 1":                                "k\tc:1\ta\n",
		"-config pools -pool b -to-config only":             "k\tx\tc:1\n",
	} {
		if got := succeed(t, "k", "plan -moves -keys - "+args); got != want {
			t.Errorf("%s: got %q, want %q", args, got, want)
		}
	}
}

func TestPlanSaysWhatItLeavesOut(t *testing.T) {
	workspace(t)
	for nodes, want := range map[int][]string{
		19: nil, 20: {"and 1 node with less"}, 21: {"and 2 nodes with less", "and 1 smaller flow;"},
	} {
		writeFiles(t, map[string]string{"new": strings.Join(testkit.Names(testkit.Nodes(nodes)), "\n")})
		got := succeed(t, "", "plan -sample 999 -strategy jump -nodes 1 -to new") // each new node gains from a
		mentions(t, got, want...)
		if strings.Count(got, "-json lists") != len(want) || strings.Contains(got, "no keys go") {
			t.Errorf("to %d nodes: %s", nodes, got)
		}
	}
	repeats := succeed(t, "k\nk", "plan -keys - -strategy jump -nodes 1 -to 1")
	mentions(t, repeats, "worth only 1 distinct key")
	got := succeed(t, "", "plan -sample 1 -strategy jump -nodes 1 -to 5")
	mentions(t, got, "After the change, no keys go to", "and 1 other.")
}

func TestCompareFailsIfANamedStrategyRefuses(t *testing.T) {
	workspace(t)
	stdout, stderr, status := execute("", "compare -sample 9 -nodes heavy -strategy beit -strategy ring")
	if status != 1 || !strings.Contains(stderr, "beit: invalid weight") || !strings.Contains(stdout, "chash.Ring{}") {
		t.Errorf("status %d, %s%s", status, stdout, stderr)
	}
}

func TestCompareOfAConfigurationHasItsRowAlone(t *testing.T) {
	workspace(t)
	if rows := decode[[]row](t, succeed(t, "", "compare -json -sample 9 -config pools -pool a")); len(rows) != 1 {
		t.Errorf("got %d rows", len(rows))
	}
}

func TestCompareSaysHowManySharesItLeavesOut(t *testing.T) {
	workspace(t)
	got := succeed(t, "", "compare -sample 9999 -strategy jump -nodes 100")
	shown := strings.Count(got, ":11211 ")
	mentions(t, got, fmt.Sprintf("and %d nodes between the highest and the lowest loads", 100-shown))
}

func TestShortNamesKeepWhatDiffers(t *testing.T) {
	for _, c := range [][4]string{
		{"c1.example", "c2.example", "c1.example", "c2.example"},
		{"c1.examples", "c2.examples", "c1.exampl…", "c2.exampl…"},
		{"memcached-1a", "memcached-2b", "…cached-1a", "…cached-2b"},
		{"memcached-1.example", "memcached-2.example", "…cached-1…", "…cached-2…"},
	} {
		if s := newShortener(c[:2], 10); s.cut(c[0]) != c[2] || s.cut(c[1]) != c[3] {
			t.Errorf("got %s and %s, want %q", s.cut(c[0]), s.cut(c[1]), c[2:])
		}
	}
}

func TestProgressKeepsOutOfTheWay(t *testing.T) {
	for _, c := range []struct {
		terminals                    terminals
		readsStdin, streaming, shown bool
	}{
		{terminals{true, true, true}, false, false, true},
		{terminals{true, true, false}, false, false, false},
		{terminals{true, true, true}, true, false, false},
		{terminals{true, true, true}, false, true, false},
		{terminals{false, false, true}, true, true, true},
	} {
		screen := newConsole(nil, io.Discard, io.Discard)
		screen.terminals = c.terminals
		screen.showProgress(c.readsStdin, c.streaming)
		if shown := screen.progress.quit != nil; shown != c.shown {
			t.Errorf("%+v: shown is %v", c, shown)
		}
		screen.progress.stop()
	}
}

func TestFlowsThatAreNotCountedAreOwnedUpTo(t *testing.T) {
	for copies, want := range map[int]string{0: "Another 2 keys move", 9: "Another 2 copies move"} {
		var stdout strings.Builder
		c := newConsole(nil, &stdout, io.Discard)
		p := fleet.Plan{Flows: []fleet.Flow{{From: "a", To: "b", Share: 0.5}}, Unlisted: 2}
		printFlows(c, planReport{Plan: p, Copies: copies}, shortener{width: 1})
		testkit.Must(t, c.stdout.Flush())
		mentions(t, stdout.String(), want)
	}
}

func TestCompareDrawsLoads(t *testing.T) {
	var shares []fleet.Share
	for _, load := range []float64{0, 0.9, 1, 1.1, 9, 0.95, 1, 1, 1.05, 1.15, 0.85} {
		shares = append(shares, fleet.Share{Share: load, Fair: 1})
	}
	// Up to ten keep their order. Of more, those in the middle are left out.
	for n, want := range map[int]string{10: "▁▂▄▆█▃▄▄▅▇", 11: "█▇▆▅▄▄▃▂▁▁"} {
		if got := skyline(shares[:n]); got != want {
			t.Errorf("%d nodes: got %s, want %s", n, got, want)
		}
	}
	if got := size(1<<20-1<<10) + size(1<<20); got != "1023.0 KiB   1.0 MiB" {
		t.Errorf("got %q", got)
	}
}

func TestOnlyATerminalGetsMessagesInShortLines(t *testing.T) {
	for terminal, want := range map[bool]int{false: 1, true: 2} {
		var stderr strings.Builder
		c := newConsole(nil, io.Discard, &stderr)
		c.terminals.stderr = terminal
		c.warn(strings.Repeat("word ", 20))
		if got := strings.Count(stderr.String(), "\n"); got != want {
			t.Errorf("got %q, want %d lines", &stderr, want)
		}
	}
}
