package lines

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/chash/chash"
)

func readWhole(r io.Reader, maxBytes int) (joined string, err error) {
	for line, err := range Whole(r, "f", maxBytes) {
		if err != nil {
			return joined, err
		}
		joined += line + "|"
	}
	return joined, nil
}

func TestWholeTakesAFileUpToItsLimit(t *testing.T) {
	for _, file := range []string{"a\rb\r\n\nc", "a\x00\r\x00b\x00\n\x00\n\x00c\x00"} {
		if got, err := readWhole(strings.NewReader(file), len(file)); got != "a|b||c|" || err != nil {
			t.Errorf("%q: got %q, %v", file, got, err)
		}
		for limit := range len(file) {
			if _, err := readWhole(strings.NewReader(file), limit); !errors.Is(err, chash.ErrTooLarge) {
				t.Errorf("%q within %d bytes: got %v", file, limit, err)
			}
		}
	}
}

func TestWholeReadsOneBytePastItsLimit(t *testing.T) {
	var r endless
	_, err := readWhole(&r, 5000)
	if r.read != 5001 || err == nil || !strings.HasSuffix(err.Error(), "the file has more than 5000 bytes") {
		t.Errorf("got %v after %d bytes", err, r.read)
	}
}

func TestWholeReadsUTF16WithoutAMark(t *testing.T) {
	for _, file := range []string{"a\x00\n\x00b\x00", "\x00a\x00\n\x00b"} {
		got := ""
		for line, err := range Whole(strings.NewReader(file), "f", 100) {
			if err != nil {
				t.Fatal(err)
			}
			got += line + "|"
		}
		if got != "a|b|" {
			t.Errorf("%q: got %q", file, got)
		}
	}
}
