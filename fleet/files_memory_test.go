package fleet_test

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// A generated file is written as it is read, so that it takes no memory.
type generated struct {
	parts int
	part  func(i int) string

	made, read int
	rest       string
}

func (g *generated) Read(p []byte) (int, error) {
	if g.rest == "" && g.made == g.parts {
		return 0, io.EOF
	}
	if g.rest == "" {
		g.rest = g.part(g.made)
		g.made++
	}
	n := copy(p, g.rest)
	g.rest, g.read = g.rest[n:], g.read+n
	return n, nil
}

func TestNodeFilesAreRefusedAtTheirLimits(t *testing.T) {
	testkit.OnlyLong(t)
	const mostNodes, mostBytes = 1 << 18, 64 << 20
	for _, c := range []struct {
		head, line, tail string
		lines, mostRead  int
		mention          string
	}{
		{"", "h%d\n", "", mostNodes, mostBytes, "<nil>"},
		{"", "h%d\n", "", mostNodes + 1, mostBytes, "f:262145: chash: limit exceeded: more than 262144 nodes"},
		{"", "h%07d\n", "", 4 * mostNodes, 10 * mostNodes, "more than 262144 nodes"},
		{"", "%06d" + strings.Repeat("a", 1e6) + "\n", "", 2500, mostBytes + 1, "more than 67108864 bytes"},
		{"[", strings.Repeat(`"a",`, 999) + "\"%d\",\n", `"z"]`, 300, mostBytes, "more than 262144 nodes"},
		{"", strings.Repeat("a:1,", 999) + "b:%d\n", "", 300, mostBytes, "more than 262144 nodes"},
	} {
		body := &generated{parts: c.lines, part: func(i int) string { return fmt.Sprintf(c.line, i) }}
		_, err := fleet.ReadNodes(io.MultiReader(strings.NewReader(c.head), body, strings.NewReader(c.tail)), "f")
		if !strings.Contains(fmt.Sprint(err), c.mention) || err != nil && !errors.Is(err, chash.ErrTooLarge) ||
			body.read > c.mostRead {
			t.Errorf("%d lines of %.20q: got %v after %d bytes", c.lines, c.line, err, body.read)
		}
	}
}

// watchMemory returns a check that the live heap has not grown by 4 MiB since.
// Each test puts twice that or more in the way of the code.
func watchMemory(t *testing.T) (check func()) {
	live := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := live()
	return func() {
		t.Helper()
		if grown := live() - before; grown > 4<<20 {
			t.Errorf("%d bytes are held", grown)
		}
	}
}

func TestDetectsSampleLetsGoOfLines(t *testing.T) {
	check := watchMemory(t)
	observed := func(yield func(key, node string) bool) {
		for i := range 30_000 { // the first 10,000 fill the sample, and later ones replace them
			size := 1
			if i%50 == 0 {
				size = 64 << 10
			}
			yield(strings.Repeat("k", size)[:1], "a")
		}
		check()
		yield("key", "unknown") // spares the trials
	}
	if _, err := fleet.Detect(chash.Nodes("a"), observed); !errors.Is(err, chash.ErrUnknownNode) {
		t.Errorf("got %v", err)
	}
}

// The batches get shorter and shorter, so none overwrites the long key of the one before.
func TestAPlanLetsGoOfEarlierKeys(t *testing.T) {
	l, check := testkit.New(t, chash.Jump{}, chash.Nodes("a", "b")), watchMemory(t)
	keys := func(yield func(string) bool) {
		for short := 12; short > 0; short-- {
			for range short {
				yield("k")
			}
			yield(strings.Repeat("k", 1<<20))
		}
		check()
	}
	_, err := fleet.PlanChange(l, l, keys)
	testkit.Must(t, err)
}

func TestAKeyFileLetsGoOfEarlierLines(t *testing.T) {
	const parts = 200
	check, long := watchMemory(t), strings.Repeat("k", 60<<10)+"\n"
	file := &generated{parts: parts, part: func(i int) string { return strings.Repeat("k\n", parts-i) + long }}
	for _, err := range fleet.ReadKeyFile(file, "f", nil) {
		testkit.Must(t, err)
		if file.made == parts {
			check()
		}
	}
}

func TestKeysOfADumpLetGoOfTheirLines(t *testing.T) {
	for _, line := range []string{
		"key=a exp=1 " + strings.Repeat("x", 60<<10),
		"mg a" + strings.Repeat("\nEN", 20<<10),
	} {
		var kept []string
		check := watchMemory(t)
		file := &generated{parts: 200, part: func(int) string { return line + "\n" }}
		for keys, err := range fleet.ReadKeyFile(file, "f", nil) {
			testkit.Must(t, err)
			kept = append(kept, keys...)
		}
		check()
		if strings.Join(kept, "") != strings.Repeat("a", 200) {
			t.Errorf("got %.40q", kept)
		}
	}
}
