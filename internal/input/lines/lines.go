// Package lines reads text files as people save them, in constant memory.
package lines

import (
	"bytes"
	"fmt"
	"io"
	"iter"
	"strings"
)

// MaxLength is the length in bytes of the longest line, without its end.
const MaxLength = 1 << 20

var errTooLong = fmt.Errorf("the line is longer than %d bytes", MaxLength)

// Batches yields the lines of r as they arrive, without their LF or CRLF. It unpacks
// gzip, drops a leading byte-order mark, and decodes UTF-16 if the mark says so. A
// batch is reused, but its strings are not.
//
// An error ends the sequence, after the lines before it, and starts "file:line: ".
func Batches(r io.Reader, file string) iter.Seq2[[]string, error] { return batches(r, file, gunzip) }

func batches(r io.Reader, file string, prepare func(io.Reader) (io.Reader, error)) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		var batch []string
		r, err := prepare(r)
		if err == nil {
			r, err = decode(r)
		}
		buf, count := make([]byte, 0, 1<<16), 0
		for err == nil {
			var whole int
			buf, whole, err = fill(r, buf)
			if atEnd(err) {
				whole = len(buf)
			}
			var tooLong bool
			clear(batch) // a line that is left over would keep its whole block of text
			batch, tooLong = split(batch[:0], string(buf[:whole]))
			if tooLong {
				err = errTooLong
			}
			count += len(batch)
			if len(batch) > 0 && !yield(batch, nil) {
				return
			}
			buf = buf[:copy(buf, buf[whole:])]
		}
		if !atEnd(err) {
			yield(nil, fmt.Errorf("%s:%d: %w", Quote(file), count+1, err))
		}
	}
}

// atEnd reports a clean end of input. An error that wraps io.EOF is a failure.
func atEnd(err error) bool { return err == io.EOF } //nolint:errorlint // as io.Reader specifies

// fill appends to buf, which holds part of a line, until that line is complete.
// It returns how many bytes are whole lines.
func fill(r io.Reader, buf []byte) (_ []byte, whole int, err error) {
	for whole == 0 && err == nil {
		if len(buf) > MaxLength+len("\r") {
			return buf, 0, errTooLong
		}
		if len(buf) == cap(buf) {
			buf = append(buf, 0)[:len(buf)]
		}
		var n int
		fresh := buf[len(buf):cap(buf)]
		n, err = r.Read(fresh)
		if i := bytes.LastIndexByte(fresh[:n], '\n'); i >= 0 {
			whole = len(buf) + i + 1
		}
		buf = buf[:len(buf)+n]
	}
	return buf, whole, err
}

// split appends the lines of text, up to one that is too long.
func split(dst []string, text string) (_ []string, tooLong bool) {
	for line := range strings.Lines(text) {
		if rest, ended := strings.CutSuffix(line, "\n"); ended {
			line = strings.TrimSuffix(rest, "\r")
		}
		if len(line) > MaxLength {
			return dst, true
		}
		dst = append(dst, line)
	}
	return dst, false
}
