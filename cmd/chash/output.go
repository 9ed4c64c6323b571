package main

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"
)

func (c *console) table() *tabwriter.Writer { return tabwriter.NewWriter(c.stdout, 0, 0, 2, ' ', 0) }

// encoder writes one JSON value a line.
func (c *console) encoder() *json.Encoder {
	e := json.NewEncoder(c.stdout)
	e.SetEscapeHTML(false)
	return e
}

// A jsonKey holds a key without loss: a JSON string cannot hold every byte.
type jsonKey struct {
	Text   *string `json:"key,omitempty"`
	Base64 []byte  `json:"key_base64,omitempty"`
}

func newJSONKey(key string) jsonKey {
	if utf8.ValidString(key) {
		return jsonKey{Text: &key}
	}
	return jsonKey{Base64: []byte(key)}
}

// grouped spells a number as in "1,000".
func grouped(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// count spells a number of things, as in "1,000 keys".
func count(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return grouped(n) + " " + thing
}

// bar draws a fraction from 0 to 1, to an eighth of a character.
func bar(fraction float64) string {
	const width = 30
	eighths := int(math.Round(fraction * width * 8))
	return strings.Repeat("█", eighths/8) + []string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}

// wrap lists words after a heading, in lines that fit a terminal.
func wrap(heading string, words []string) string {
	text, line := "", heading
	for _, word := range words {
		if len(line)+1+len(word) > 78 {
			text, line = text+line+"\n", " "
		}
		line += " " + word
	}
	return text + line + "\n"
}
