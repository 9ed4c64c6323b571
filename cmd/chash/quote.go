package main

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/chash/chash/internal/input/lines"
)

// Names, keys and settings come from files and servers, and a control character
// among them could drive the terminal. lines.Quote says what is safe to show. Reports
// apply it in fill and shortener, and errors and warnings in complain. This file has
// the spellings for a shell and JSON.

func isSafe(text string) bool { return lines.Quote(text) == text }

var plainWord = regexp.MustCompile(`^[\w=:./,@%+-]+$`)

// shellQuote spells a word so that a shell reads it back, byte for byte.
func shellQuote(word string) string {
	switch {
	case plainWord.MatchString(word):
		return word
	case isSafe(word):
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	quoted := []byte("$'")
	for _, b := range []byte(word) {
		if b < ' ' || b > '~' || b == '\'' || b == '\\' {
			quoted = fmt.Appendf(quoted, `\%03o`, b) // octal, as shells disagree on where \x ends
		} else {
			quoted = append(quoted, b)
		}
	}
	return string(quoted) + "'"
}

// A jsonEscaper escapes the unsafe characters that package json leaves as they are,
// all of which come after '~'. That changes no value. Each write must be whole JSON.
type jsonEscaper struct{ w io.Writer }

func (e jsonEscaper) Write(text []byte) (int, error) {
	if !slices.ContainsFunc(text, func(b byte) bool { return b > '~' }) {
		return e.w.Write(text)
	}
	var escaped []byte
	for _, r := range string(text) {
		if r <= '~' || isSafe(string(r)) {
			escaped = utf8.AppendRune(escaped, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	_, err := e.w.Write(escaped)
	return len(text), err
}
