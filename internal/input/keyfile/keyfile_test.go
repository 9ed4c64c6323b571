package keyfile

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

// readKeys gives the keys and then the place of each warning, or else the error.
func readKeys(r io.Reader) string {
	var keys, places string
	warn := func(text string) { places += strings.Fields(text)[0] }
	k := Reader{Name: "f", Warn: warn}
	for batch, err := range k.Batches(r) {
		if err != nil {
			return err.Error()
		}
		for _, key := range batch {
			keys += key + "|"
		}
	}
	return keys + places
}

func TestKeysReadAlikeWholeAndLineByLine(t *testing.T) {
	for text, want := range map[string]string{
		"mg a\nmg b\nEN\n":            "a|b|",
		"mg a\nmg b\nEN\n\n":          "a|b|",
		"mg a\nmg b\n":                "a|b|f:2:",
		"OK\nmg a\nEN\n":              "a|",
		"OK\nkey=a%3A1 exp=-1\nEND\n": "a:1|",
		"OK\na\nOK\nmg b\n":           "OK|a|OK|mg b|",
		"OK\n":                        "OK|",
		"OK\nkey=a exp=-1\nkey=b":     `f:3: the dump is cut short in "key=b"`,
	} {
		whole, byLine := readKeys(strings.NewReader(text)), readKeys(iotest.OneByteReader(strings.NewReader(text)))
		if whole != want || byLine != want {
			t.Errorf("%q: got %q whole and %q line by line, want %q", text, whole, byLine, want)
		}
	}
}
