package lines

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/chash/chash/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func readAll(r io.Reader) (all []string, err error) {
	for batch, err := range Batches(r, "f") {
		if err != nil {
			return all, err
		}
		all = append(all, batch...)
	}
	return all, nil
}

func toUTF16(order binary.ByteOrder, text string) string {
	data, _ := binary.Append(nil, order, utf16.Encode([]rune(text)))
	return string(data)
}

func TestBatches(t *testing.T) {
	longest := strings.Repeat("k", MaxLength)
	for _, c := range []struct {
		file string
		want []string
		err  string
	}{
		{"", nil, ""},
		{"\ufeff", nil, ""},
		{"\ufeff\ufeffa\r\n\n b\t\r\r\n\xff\x00\rc\r", []string{"\ufeffa", "", " b\t\r", "\xff\x00\rc\r"}, ""},
		{"\xef\xbb", []string{"\xef\xbb"}, ""},
		{toUTF16(binary.BigEndian, "\ufeff😀\r\n\ufffd"), []string{"😀", "\ufffd"}, ""},
		{"\xff\xfea\x00\n\x00b", []string{"a"}, "f:2: the UTF-16"},
		{"\xff\xfe\x00\xd8a\x00", nil, "f:1: the UTF-16"},
		{"\xff\xfe\x00\xd8", nil, "f:1: the UTF-16"},
		{"\xff\xfe\x00\x00a\x00\x00\x00", nil, "UTF-32"},
		{longest + "\r\n" + longest, []string{longest, longest}, ""},
		{"a\n" + longest + "k\nb\n", []string{"a"}, "f:2: the line is longer than 1048576 bytes"},
		{longest + "\r", nil, "f:1: the line is longer"},
	} {
		got, err := readAll(strings.NewReader(c.file))
		if !slices.Equal(got, c.want) || (err == nil) != (c.err == "") || err != nil &&
			!strings.Contains(err.Error(), c.err) {
			t.Errorf("%.30q: got %.30q, %v; want %.30q, %s", c.file, got, err, c.want, c.err)
		}
	}
}

type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	e.read += len(p)
	return copy(p, strings.Repeat("k", len(p))), nil
}

func TestAnEndlessLineIsRefusedEarly(t *testing.T) {
	var r endless
	if _, err := readAll(&r); !errors.Is(err, errTooLong) || r.read > 2*MaxLength {
		t.Errorf("got %v after %d bytes", err, r.read)
	}
}

func TestReadErrors(t *testing.T) {
	lost := fmt.Errorf("connection lost: %w", io.EOF)
	for _, start := range []string{"", "\xef", "a\npartial", "\xff\xfea\x00", "\xff\xfe\x00\xd8"} {
		broken := func() io.Reader { return io.MultiReader(strings.NewReader(start), iotest.ErrReader(lost)) }
		var last error
		for _, err := range Whole(broken(), "f", 100) {
			last = err
		}
		if !errors.Is(last, lost) {
			t.Errorf("whole, after %q: %v", start, last)
		}
		got, err := readAll(broken())
		if !errors.Is(err, lost) || len(got) != strings.Count(start, "\n") {
			t.Errorf("after %q: %q, %v", start, got, err)
		}
	}
}

// A failure fails once, as a reader may, and then has no more to give.
type failure struct{ err error }

func (f *failure) Read([]byte) (int, error) {
	err := f.err
	f.err = io.EOF
	return 0, err
}

func TestAnErrorThatComesOnlyOnceIsNotLost(t *testing.T) {
	lost := errors.New("lost")
	for _, text := range []string{"\x1f\x8ba\n", "\ufeffa\n", toUTF16(binary.BigEndian, "\ufeff😀\n")} {
		for i := range len(text) + 1 {
			r := io.MultiReader(strings.NewReader(text[:i]), &failure{lost}, strings.NewReader(text[i:]))
			if got, err := readAll(r); !errors.Is(err, lost) {
				t.Errorf("after %q: %q, %v", text[:i], got, err)
			}
		}
	}
}

// A program may wait for the answer to one line before it sends the next.
func TestALineIsHandedOverBeforeMoreIsRead(t *testing.T) {
	for _, line := range []string{"\n", "a\n", "\ufeffa\n", toUTF16(binary.LittleEndian, "\ufeffa\n")} {
		next, batches := strings.NewReader("b\x00"), 0
		for _, err := range Batches(io.MultiReader(strings.NewReader(line), next), "f") {
			testkit.Must(t, err)
			batches++
			break
		}
		if batches != 1 || next.Len() != 2 {
			t.Errorf("%q: %d batches, with %d bytes unread", line, batches, next.Len())
		}
	}
}

// checkFile holds Batches against a plain split, however the bytes arrive.
func checkFile(t *testing.T, data string) {
	if strings.HasPrefix(data, "\x1f\x8b\x08") {
		return // it is taken for gzip
	}
	text, files := strings.TrimPrefix(data, "\ufeff"), []string{data}
	if utf8.ValidString(text) && !strings.HasPrefix(text, "\x00") {
		files = append(files, toUTF16(binary.LittleEndian, "\ufeff"+text), toUTF16(binary.BigEndian, "\ufeff"+text))
	}
	want := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	if want[len(want)-1] == "" {
		want = want[:len(want)-1]
	}
	wide := slices.ContainsFunc([]string{"\xff\xfe", "\xfe\xff", "\x00\x00\xfe\xff"},
		func(mark string) bool { return strings.HasPrefix(data, mark) })
	for _, file := range files {
		for _, r := range []io.Reader{strings.NewReader(file),
			iotest.OneByteReader(strings.NewReader(file)), iotest.DataErrReader(strings.NewReader(file))} {
			if got, err := readAll(r); !wide && len(data) <= MaxLength && (err != nil || !slices.Equal(got, want)) {
				t.Fatalf("%q: got %q, %v; want %q", file, got, err, want)
			}
		}
	}
}

func TestRandomFiles(t *testing.T) {
	piece := rapid.SampledFrom([]string{"\n", "\r\n", "\r", "key", "é", "😀", "\ufeff", "\x00", " ", "\xff\xfe"})
	rapid.Check(t, func(rt *rapid.T) { checkFile(t, strings.Join(rapid.SliceOf(piece).Draw(rt, "pieces"), "")) })
}

func FuzzBatches(f *testing.F) {
	testkit.Seed(f, "\ufeffa\r\n\n😀", "\xff\xfea\x00\n\x00")
	f.Fuzz(checkFile)
}
