package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/chash/chash/internal/input/lines"
)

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
