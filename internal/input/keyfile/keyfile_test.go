package keyfile

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/chash/chash/internal/testkit"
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
		"mg a\nmg b\nEN\n":               "a|b|",
		"mg a\nmg b\nEN\n\n":             "a|b|",
		"mg a\nmg b\n":                   "a|b|f:2:",
		"OK\nmg a\nEN\n":                 "a|",
		"OK\nkey=a%3A1 exp=-1\nEND\n":    "a:1|",
		"OK\na\nOK\nmg b\n":              "OK|a|OK|mg b|",
		"OK\n":                           "OK|",
		"NOTSTARTED no items to crawl\n": "",
		"OK\n\n":                         "OK||",
		"a\nOK\n":                        "a|OK|",
		"key=a exp=-1\n":                 "a|",
		"\x00\n":                         "\x00|",
		"ab\x00\n":                       "ab\x00|",
		"a\x00\n":                        "a\x00|f:1:",

		// Only the likeliest cause is named.
		"a\x00\r\x00\n":                "a\x00\r\x00|f:1:",
		"PK\x03\x04\x00\x00\x00\r\x00": "PK\x03\x04\x00\x00\x00\r\x00|f:1:",
		"OK\nkey=a exp=-1\nkey=b":      `f:3: the dump is cut short in "key=b"`,
	} {
		whole, byLine := readKeys(strings.NewReader(text)), readKeys(iotest.OneByteReader(strings.NewReader(text)))
		if whole != want || byLine != want {
			t.Errorf("%q: got %q whole and %q line by line, want %q", text, whole, byLine, want)
		}
	}
}

func TestNothingFollowsAnError(t *testing.T) {
	k, failures := Reader{Name: "f", Warn: func(warning string) { t.Error(warning) }}, 0
	for keys, err := range k.Batches(iotest.OneByteReader(strings.NewReader("mg a\nBUSY\nmg b\n"))) {
		if failures > 0 {
			t.Errorf("got %q, %v after an error", keys, err)
		}
		if err != nil {
			failures++
		}
	}
	if failures != 1 {
		t.Errorf("got %d errors", failures)
	}
}

// memcached would have escaped a colon too, so a list that has one is not from a dump.
func TestOnlyAListThatMemcachedCouldHaveEscapedIsDoubted(t *testing.T) {
	for text, want := range map[string]string{"a\nb%3A\n": "f:2: escaped", "a:\nb%3A\n": "", "a\nb\n": ""} {
		got := ""
		k := Reader{Name: "f", Escaped: "escaped", Warn: func(warning string) { got += warning }}
		for _, err := range k.Batches(strings.NewReader(text)) {
			testkit.Must(t, err)
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

// A program may wait for the answer to one key before it sends the next.
func TestOnlyAFirstOKIsHeldBack(t *testing.T) {
	k, rest := Reader{Name: "f"}, strings.NewReader("a\nOK\nb\n")
	for keys, err := range k.Batches(iotest.OneByteReader(rest)) {
		if err != nil || len(keys) != 1 {
			t.Errorf("got %q, %v, with %d bytes unread", keys, err, rest.Len())
		}
	}
}

func TestAListThatIsUnescapedIsNotDoubted(t *testing.T) {
	k := Reader{Name: "f", Unescape: true, Escaped: "escaped", Warn: func(warning string) { t.Error(warning) }}
	for keys, err := range k.Batches(strings.NewReader("a%3A\n")) {
		if err != nil || keys[0] != "a:" {
			t.Errorf("got %q, %v", keys, err)
		}
	}
}
