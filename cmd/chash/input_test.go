package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

func TestDetectTakesEveryKindOfDump(t *testing.T) {
	workspace(t)
	l := testkit.New(t, compat.Dalli{}, chash.Nodes("a", "b", "c"))
	files, pairs := map[string]string{"a": "OK\r\n", "b": "OK\n", "c": "OK\r\n"}, 0
	for _, key := range testkit.Keys(150) {
		if owner := l.Locate(key); owner != "c" {
			files[owner] += map[string]string{"a": "mg " + key + "\r\n", "b": key + "\n"}[owner]
			pairs++
		}
	}
	for name, end := range map[string]string{"a": "EN\r\n", "b": "END\n", "c": "END\r\n"} {
		testkit.Must(t, os.WriteFile(name, []byte(files[name]+end), 0o600))
	}
	mentions(t, succeed(t, "", "detect -nodes 3 -dump a=a -dump b=b -dump c=c"),
		fmt.Sprintf("all %d pairs", pairs), "-strategy dalli")
}

func TestDetectRefusesTooManyLongKeys(t *testing.T) {
	workspace(t)
	var member bytes.Buffer // gzip reads several as one file
	w := gzip.NewWriter(&member)
	fmt.Fprint(w, strings.Repeat("k", 1e6), "\ta\n")
	testkit.Must(t, w.Close())
	for args, place := range map[string]string{"": "stdin:17: ", "-dump a=-": "stdin: "} {
		stdout, stderr, status := execute(strings.Repeat(member.String(), 40), "detect -nodes 2 "+args)
		if stdout != "" || status != 1 {
			t.Errorf("%s: status %d, %s", args, status, stdout)
		}
		mentions(t, stderr, place, "longer than 1024 bytes add up to more than 16777216 bytes")
	}
}

func TestAScanThatEndsEarlySaysWhatItUses(t *testing.T) {
	err := errors.New("no \x1b[2J")
	for keys, want := range []string{`cannot scan "a\x1b": "no \x1b[2J"`, `using only 1 key of "a\x1b": "no \x1b[2J"`} {
		if got := scanWarning("a\x1b", keys, err); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// A heapProbe fails as a reader, with the size of the live heap at that moment.
type heapProbe struct{ bytes uint64 }

func (p *heapProbe) Read([]byte) (int, error) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	p.bytes = stats.HeapAlloc
	return 0, errors.New("probed")
}

func TestStreamsOfKeysHaveNoLimitAndAreNotKept(t *testing.T) {
	workspace(t)
	const mostHeap = 16 << 20
	mebibyte := strings.Repeat(strings.Repeat("k", 1021)+"\ta\n", 1024)
	for _, args := range []string{
		"locate -strategy jump -keys -", "plan -strategy jump -to 1 -keys -",
		"compare -strategy jump -keys -", "detect",
	} {
		var before, after heapProbe
		var stream []io.Reader
		for range testkit.Size(24, 100) {
			stream = append(stream, strings.NewReader(mebibyte))
		}
		var stderr strings.Builder
		_, _ = before.Read(nil)
		stdin := io.MultiReader(append(stream, &after)...)
		newConsole(stdin, io.Discard, &stderr).run(strings.Fields(args + " -nodes 2"))
		if !strings.Contains(stderr.String(), "probed") || after.bytes > before.bytes+mostHeap {
			t.Errorf("%s: the heap went from %d to %d bytes; %s", args, before.bytes, after.bytes, &stderr)
		}
	}
}
