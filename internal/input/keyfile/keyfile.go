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

	IsMetadump bool // is set by Batches; the keys of such a file come escaped
}

// Batches yields the keys as they arrive. The first batch shows the kind of file.
func (k *Reader) Batches(r io.Reader) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		kind, before, ended := list, 0, false
		var held []string // a first batch that is only OK; the next shows whether that is a key
		for batch, err := range lines.Batches(r, k.Name) {
			if err != nil {
				yield(nil, err)
				return
			}
			if held != nil {
				batch, held = append(held, batch...), nil
			} else if before == 0 && slices.Equal(batch, []string{dumpStart}) {
				held = []string{dumpStart}
				continue
			}
			if before == 0 {
				kind = kindOf(batch)
				k.IsMetadump = kind == metadump
				k.warnOfDoubts(batch, kind)
			}
			ended = ended || kind == mgdump && slices.ContainsFunc(batch, EndsDump)
			keys, err := k.decode(batch, before, kind)
			if !yield(keys, err) || err != nil {
				return
			}
			before += len(batch)
		}
		if held != nil {
			yield(held, nil)
		}
		if kind == mgdump && !ended {
			k.Warn(k.at(before) + `this is read as memcached's mgdump, without each "mg ", but no EN ends it; ` +
				"the last key may be cut short")
		}
	}
}

func (k *Reader) at(line int) string { return fmt.Sprintf("%s:%d: ", lines.Quote(k.Name), line) }

// decode overwrites some lines with their keys.
func (k *Reader) decode(batch []string, before int, kind kind) ([]string, error) {
	if kind == list && !k.Unescape {
		return batch, nil
	}
	keys := batch[:0]
	for i, text := range batch {
		var err error
		switch {
		case kind == list:
			text, err = Unescape(text)
		case IsFraming(text):
			continue
		default:
			text, err = DumpedKey(text)
		}
		if err != nil {
			return nil, fmt.Errorf("%s%w", k.at(before+i+1), err)
		}
		keys = append(keys, text)
	}
	return keys, nil
}

var archives = []string{"PK\x03\x04", "\x28\xb5\x2f\xfd", "\xfd7zXZ\x00", "BZh91AY"}

func (k *Reader) warnOfDoubts(first []string, kind kind) {
	warn := func(doubtful func(key string) bool, doubt string) (found bool) {
		i := slices.IndexFunc(first, doubtful)
		if i >= 0 {
			k.Warn(k.at(i+1) + doubt)
		}
		return i >= 0
	}
	isArchive := func(key string) bool {
		return slices.ContainsFunc(archives, func(mark string) bool { return strings.HasPrefix(key, mark) })
	}
	isWide := func(key string) bool { return len(key) > 1 && 3*strings.Count(key, "\x00") > len(key) }
	hasReturn := func(key string) bool { return strings.Contains(key, "\r") }
	switch {
	case kind != list:
	case warn(metadumpLine.MatchString, "the lines of this dump are hashed whole; remove what comes before them"):
	case warn(isArchive, "this looks like an archive, but is hashed as it is; unpack it, or use gzip"):
	case warn(isWide, "the zero bytes suggest UTF-16 without a byte-order mark, but are hashed; save it as UTF-8"):
	case warn(hasReturn, "a carriage return (CR) is hashed as part of a key; if it ends a line, use LF or CRLF"):
	case k.Escaped != "" && !k.Unescape && !slices.ContainsFunc(first, wouldBeEscaped):
		warn(escape.MatchString, k.Escaped)
	}
}
