// Package keyfile reads keys as operators have them: in lists, in memcached's
// dumps, and in pairs with the node that holds each.
package keyfile

import (
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/chash/chash/internal/input/lines"
)

// A Reader reads a list of keys or a dump.
type Reader struct {
	Name string
	Warn func(string)

	Unescape bool   // the keys of a list are URL-escaped, as those cut from a dump are
	Escaped  string // a warning for a list that only looks so; it may be empty
	OnDump   func() // is called if the file is a dump; it may be nil
}

// Batches yields the keys as they arrive. The first batch shows the kind of file.
func (k Reader) Batches(r io.Reader) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		isDump, before := false, 0
		for batch, err := range lines.Batches(lines.Gunzip(r), k.Name) {
			if err == nil && before == 0 {
				isDump = startsDump(batch)
				k.warnOfDoubts(batch, isDump)
				if isDump && k.OnDump != nil {
					k.OnDump()
				}
			}
			count := len(batch)
			if err == nil && (isDump || k.Unescape) {
				batch, err = k.decode(batch, before, isDump)
			}
			if !yield(batch, err) || err != nil {
				return
			}
			before += count
		}
	}
}

// decode overwrites some lines with their keys.
func (k Reader) decode(batch []string, before int, isDump bool) ([]string, error) {
	keys := batch[:0]
	for i, text := range batch {
		var err error
		switch {
		case !isDump:
			text, err = Unescape(text)
		case text == "" || text == "OK" || text == "END":
			continue
		default:
			text, err = DumpedKey(text)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", k.Name, before+i+1, err)
		}
		keys = append(keys, text)
	}
	return keys, nil
}

var archives = []string{"PK\x03\x04", "\x28\xb5\x2f\xfd", "\xfd7zXZ\x00", "BZh91AY"}

func (k Reader) warnOfDoubts(first []string, isDump bool) {
	warn := func(doubtful func(key string) bool, doubt string) (found bool) {
		i := slices.IndexFunc(first, doubtful)
		if i >= 0 {
			k.Warn(fmt.Sprintf("%s:%d: %s", k.Name, i+1, doubt))
		}
		return i >= 0
	}
	isArchive := func(key string) bool {
		return slices.ContainsFunc(archives, func(mark string) bool { return strings.HasPrefix(key, mark) })
	}
	isWide := func(key string) bool { return len(key) > 1 && 3*strings.Count(key, "\x00") > len(key) }
	hasReturn := func(key string) bool { return strings.Contains(key, "\r") }
	switch {
	case isDump:
	case warn(isArchive, "this looks like an archive, but is hashed as it is; unpack it, or use gzip"):
	case warn(isWide, "the zero bytes suggest UTF-16 without a byte-order mark, but are hashed; save it as UTF-8"):
	case warn(hasReturn, "a carriage return (CR) is hashed as part of a key; if it ends a line, use LF or CRLF"):
	case k.Escaped != "" && !k.Unescape && !slices.ContainsFunc(first, wouldBeEscaped):
		warn(escape.MatchString, k.Escaped)
	}
}
