package lines

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// The byte-order marks.
const (
	utf8Mark         = "\xef\xbb\xbf"
	utf16LE, utf16BE = "\xff\xfe", "\xfe\xff"
	utf32LE, utf32BE = "\xff\xfe\x00\x00", "\x00\x00\xfe\xff"
)

// decode returns what follows r's byte-order mark, in UTF-8 if there is one.
func decode(r io.Reader) (io.Reader, error) {
	in := bufio.NewReader(r)
	mark, err := firstMark(in, utf32LE, utf32BE, utf16LE, utf16BE, utf8Mark)
	_, _ = in.Discard(len(mark)) // it is in the buffer
	switch mark {
	case utf32LE, utf32BE:
		return nil, errors.New("the file is UTF-32; save it as UTF-8")
	case utf16LE:
		return &utf16Reader{in: in, order: binary.LittleEndian}, nil
	case utf16BE:
		return &utf16Reader{in: in, order: binary.BigEndian}, nil
	}
	return in, err
}

var errUTF16 = errors.New("the UTF-16 text is damaged or cut short")

// A utf16Reader turns UTF-16 into UTF-8.
type utf16Reader struct {
	in      *bufio.Reader
	order   binary.ByteOrder
	pending []byte // what is left of the last character
	room    [utf8.UTFMax]byte
}

func (u *utf16Reader) Read(p []byte) (n int, err error) {
	for n < len(p) {
		if len(u.pending) == 0 {
			if n > 0 && u.in.Buffered() == 0 {
				break // hand over what has arrived
			}
			r, err := u.readRune()
			if err != nil {
				return n, err
			}
			u.pending = utf8.AppendRune(u.room[:0], r)
		}
		copied := copy(p[n:], u.pending)
		n, u.pending = n+copied, u.pending[copied:]
	}
	return n, nil
}

func (u *utf16Reader) readRune() (rune, error) {
	first, err := u.readUnit()
	if err != nil || !utf16.IsSurrogate(first) {
		return first, err
	}
	second, err := u.readUnit()
	if err != nil && !atEnd(err) {
		return 0, err
	}
	if r := utf16.DecodeRune(first, second); r != utf8.RuneError {
		return r, nil
	}
	return 0, errUTF16
}

func (u *utf16Reader) readUnit() (rune, error) {
	unit := u.room[:2]
	switch _, err := io.ReadFull(u.in, unit); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return 0, errUTF16
	case err != nil:
		return 0, err
	}
	return rune(u.order.Uint16(unit)), nil
}

// markUTF16 puts a byte-order mark in front of UTF-16 that has none. It is only
// for text that starts with ASCII and cannot hold a zero byte.
func markUTF16(r io.Reader) (io.Reader, error) {
	in := bufio.NewReader(r)
	switch head, err := in.Peek(2); {
	case atEnd(err):
		return bytes.NewReader(head), nil
	case err != nil:
		return nil, err
	case head[0] != 0 && head[1] == 0:
		return io.MultiReader(strings.NewReader(utf16LE), in), nil
	case head[0] == 0 && head[1] != 0:
		return io.MultiReader(strings.NewReader(utf16BE), in), nil
	}
	return in, nil
}

// gunzip returns what r holds, decompressed if it starts as gzip does.
func gunzip(r io.Reader) (io.Reader, error) {
	in := bufio.NewReader(r)
	if mark, err := firstMark(in, "\x1f\x8b\x08"); mark == "" {
		return in, err
	}
	return gzip.NewReader(in)
}

// firstMark returns the first of the marks that in starts with, or "". It looks no further than
// it must, as more input may be long in coming. Its error is io.EOF only if there is no input at all.
func firstMark(in *bufio.Reader, marks ...string) (string, error) {
	for _, mark := range marks {
		for size := 1; ; size++ {
			head, err := in.Peek(size)
			if err != nil && (size == 1 || !atEnd(err)) {
				return "", err
			}
			if string(head) == mark {
				return mark, nil
			}
			if string(head) != mark[:size] {
				break
			}
		}
	}
	return "", nil
}
