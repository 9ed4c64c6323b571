package lines

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Quote makes text from outside the program safe to show on a terminal. Text in
// which every character can be seen, or is a plain space, is returned as it is.
// Any other becomes a Go string literal, in which control characters (tabs and
// line ends too), invisible characters and bytes that are not UTF-8 are escaped.
func Quote(text string) string {
	if utf8.ValidString(text) && !strings.ContainsFunc(text, isHidden) {
		return text
	}
	return strconv.Quote(text)
}

func isHidden(r rune) bool { return !unicode.IsPrint(r) }
