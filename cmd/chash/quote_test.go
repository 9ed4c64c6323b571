package main

import (
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// hostile has a character of each kind that a terminal acts on: C0, DEL, C1, a
// change of direction, and an invisible one that takes two units in JSON.
const hostile = "\x1b[31m\a\x7f\u009b\u202e\U000e0001"

// onScreen runs the command, and returns all that it prints to the given terminals or pipes.
func onScreen(to terminals, stdin string, args ...string) string {
	var screen strings.Builder
	c := newConsole(strings.NewReader(stdin), &screen, &screen)
	c.terminals = to
	c.run(args)
	return screen.String()
}

func checkSafe(t *testing.T, text string) {
	t.Helper()
	unsafe := func(r rune) bool { return r != '\n' && r != '\t' && unicode.In(r, unicode.Cc, unicode.Cf) }
	if !utf8.ValidString(text) || strings.ContainsFunc(text, unsafe) {
		t.Errorf("this reaches the terminal: %q", text)
	}
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	testkit.Must(t, err)
	return string(text)
}

func TestNoControlCharacterReachesATerminal(t *testing.T) {
	workspace(t)
	for name, text := range map[string]string{
		"keys" + hostile: "k" + hostile + "\n\x9b\n",
		"named-pools":    "\"a\\e[31m\":\n  hash: md5\n  servers: [a:1:1]\nb:\n  servers: [b:1:1]",
		"tagged":         "a:\n  hash: md5\n  hash_tag: \"\\e\\a\"\n  servers: [a:1:1, b:1:1]",
		"bad-names":      "a" + hostile + " x" + hostile,
	} {
		testkit.Must(t, os.WriteFile(name, []byte(text), 0o600))
	}
	// A ^ in an argument stands for the hostile text.
	for _, args := range []string{
		"^", "locate -^", "locate -replicas ^", "locate -set ^=1 -set ^=2", "plan ^",
		"locate -strategy ^", "locate -strategy ring -set ^=1", "locate -strategy ring -set hash=^",
		"locate -strategy ring -nodes ^", "locate -strategy ring -nodes bad-names",
		"locate -config named-pools", "locate -config pools -pool ^", "detect -nodes 2 -dump a=^",
		"locate -strategy ring -nodes 2 -zone [^", "locate -strategy ring -nodes 2 -keys keys^",
		"locate -strategy ring -nodes 2 -json -keys keys^",
		"locate -config twemproxy-escape.yml k",
		"plan -strategy ring -nodes 1 -to 5 -keys keys^",
		"plan -strategy ring -nodes 1 -to 5 -keys keys^ -moves",
		"plan -strategy ring -nodes 2 -to 5 -keys keys^ -moves -replicas 2",
		"plan -strategy ring -nodes 1 -to 5 -keys keys^ -moves -json",
		"plan -config tagged -to-config twemproxy-escape.yml -sample 9",
		"compare -config twemproxy-escape.yml -sample 9",
		"compare -config tagged -keys keys^",
	} {
		words := strings.Fields(args)
		for i := range words {
			words[i] = strings.ReplaceAll(words[i], "^", hostile)
		}
		screen := onScreen(terminals{stdout: true}, "", words...)
		checkSafe(t, screen)
		if !strings.Contains(screen, `\x1b`) && !strings.Contains(screen, `\u001b`) {
			t.Errorf("chash %s does not show the character: %s", args, screen)
		}
	}
}

func TestReportsQuoteAnyNodeName(t *testing.T) {
	var screen strings.Builder
	c := newConsole(nil, &screen, &screen)
	a, b := "a"+hostile, "b\n\x9b"+strings.Repeat(hostile, 9)
	p := fleet.Plan{Keys: 1, Moved: 1, Flows: []fleet.Flow{{From: a, To: b, Keys: 1, Share: 1}},
		Nodes: []fleet.NodeChange{{Node: a, Before: 1, Lost: 1}, {Node: b, Gained: 1}}}
	new(planCommand).print(c, planReport{Plan: p}, nil)
	c.sayIdle("Now", []string{a, b})
	printMatch(c, fleet.Match{Order: []string{a}}, 1)
	printMisses(c, []fleet.Miss{{Key: hostile, Found: a, Placed: b}}, 1)
	printSkipped(c, []string{"client: " + a})
	c.terminals.stdout = true
	testkit.Must(t, c.printFields("k", a))
	testkit.Must(t, c.stdout.Flush())
	checkSafe(t, screen.String())
	for line := range strings.Lines(screen.String()) {
		if length(line) > width+len("\n") {
			t.Errorf("too long: %s", line)
		}
	}
}

func TestALineBreakCannotForgeAMessage(t *testing.T) {
	workspace(t)
	for _, to := range []terminals{{}, {stderr: true}} {
		got := onScreen(to, "", "locate", "-strategy", "ring", "-nodes", "x\nchash:y")
		if !strings.HasPrefix(got, `chash: open "x\nchash:y:" `) || strings.Count(got, "\n") != 1 {
			t.Errorf("got %q", got)
		}
	}
	_, stderr, _ := execute("", "compare -sample 9 -nodes heavy -strategy beit -strategy table -set slots=16")
	if !strings.HasPrefix(stderr, "chash: beit: ") || !strings.Contains(stderr, "\nchash: table ") {
		t.Errorf("two errors give %q", stderr)
	}
}

func TestDetectQuotesAPrefix(t *testing.T) {
	workspace(t)
	pairs := readFile(t, "escape-prefix.tsv")
	got := succeed(t, pairs, "detect -nodes escape-nodes.txt")
	checkSafe(t, got)
	mentions(t, got, `The prefix "x\x1b[31m:"`, `-trim-prefix $'x\033[31m:'`)
}

func TestDetectionInJSONKeepsEveryByte(t *testing.T) {
	d := fleet.Detection{Matches: []fleet.Match{{Prefix: "\xff:", Misses: []fleet.Miss{{Key: "\xfe"}, {Key: "é"}}}}}
	var text strings.Builder
	c := newConsole(nil, &text, io.Discard)
	testkit.Must(t, c.encoder().Encode(newJSONDetection(d)))
	testkit.Must(t, c.stdout.Flush())
	mentions(t, text.String(), `"prefix_base64":"/zo="`, `"key_base64":"/g=="},{"key":"é","found":"","placed":""}`)
}

func TestProgramsGetTheExactBytes(t *testing.T) {
	workspace(t)
	const key = "é " + hostile
	for _, args := range []string{"locate", "plan -to 5 -moves -keys -"} {
		args += " -strategy ring -nodes 1"
		if got := succeed(t, key, args); !strings.HasPrefix(got, key+"\ta") {
			t.Errorf("%s: got %q", args, got)
		}
		got := succeed(t, key, args+" -json")
		checkSafe(t, got)
		if *decode[jsonKey](t, got).Text != key || !strings.Contains(got, "é") {
			t.Errorf("%s: got %s", args, got)
		}
	}
	stdout, stderr, status := execute("", "locate -strategy ring -nodes 1 -unescape x%0Ay z%0A")
	if status != 0 || stdout != "x\ny\ta\nz\n\ta\n" || strings.Count(stderr, "use -json") != 1 {
		t.Errorf("line breaks in keys: status %d, %q, %q", status, stdout, stderr)
	}
}

func TestJSONSaysWhenItAltersAName(t *testing.T) {
	workspace(t)
	testkit.Must(t, os.WriteFile("latin1", []byte("backend b\n balance uri\n server caf\xe9 10.0.0.1:80"), 0o600))
	_, stderr, _ := execute("", "locate -json -config latin1 k")
	mentions(t, stderr, `"caf\xe9"`)
}

func TestAShellReadsQuotedWordsBack(t *testing.T) {
	bash, err := exec.LookPath("bash")
	if err != nil {
		t.Skip("it needs bash")
	}
	words := []string{"a=b", "", "it's $HOME", "é", hostile, "\x011\\n'\xff\n"}
	script := `printf '%s\0'`
	for _, word := range words {
		script += " " + shellQuote(word)
	}
	checkSafe(t, script)
	out, err := exec.CommandContext(t.Context(), bash, "-c", script).Output()
	if got := strings.Split(string(out), "\x00"); err != nil || !slices.Equal(got, append(words, "")) {
		t.Errorf("%s gives %q, %v", script, got, err)
	}
}
