package main

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/chash/chash/internal/input/lines"
)

func (c *console) warn(warning string) { c.complain("warning: " + warning) }

// warnOnce passes over an empty warning, and one that it has given.
func (c *console) warnOnce(warning string) {
	if warning != "" && !slices.Contains(c.warned, warning) {
		c.warned = append(c.warned, warning)
		c.warn(warning)
	}
}

var spaceless = regexp.MustCompile(`[^ ]+`)

// complain breaks its lines only for a terminal, so that a script can search them.
// It quotes only the words that need it.
func (c *console) complain(text string) {
	if c.terminals.stderr {
		fmt.Fprint(c.stderr, fill("chash: ", strings.Split(text, " "), "  ", ""))
	} else {
		fmt.Fprintln(c.stderr, "chash:", spaceless.ReplaceAllStringFunc(text, lines.Quote))
	}
}

// printFields prints a key and some nodes, with tabs between them. A program gets
// their exact bytes, and a terminal gets them quoted if they are not safe.
func (c *console) printFields(key string, nodes ...string) error {
	if c.terminals.stdout {
		key = lines.Quote(key)
	}
	line := append(c.stdout.AvailableBuffer(), key...)
	for _, node := range nodes {
		if c.terminals.stdout {
			node = lines.Quote(node)
		}
		line = append(append(line, '\t'), node...)
	}

	// A tab in the key does no harm: no name holds one, so a reader can count the nodes from the end.
	if strings.Contains(key, "\n") && !c.warnedOfFields {
		c.warnedOfFields = true
		c.warn(fmt.Sprintf("the line for %s has a line break within a field; "+
			"use -json to read it back", clip(strconv.Quote(key))))
	}
	_, err := c.stdout.Write(append(line, '\n'))
	return err
}

// encoder writes one JSON value a line.
func (c *console) encoder() *json.Encoder {
	e := json.NewEncoder(jsonEscaper{c.stdout})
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
	switch {
	case n == 1:
	case thing == "copy":
		thing = "copies"
	default:
		thing += "s"
	}
	return grouped(n) + " " + thing
}

// bar draws a fraction from 0 to 1, to an eighth of a character.
func bar(fraction float64) string {
	const longest = 16
	eighths := int(math.Round(fraction * longest * 8))
	return strings.Repeat("█", eighths/8) + []string{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"}[eighths%8]
}

func (c *console) sayRepeats(keys, effectiveKeys int) {
	if effectiveKeys < keys {
		c.say(fmt.Sprintf("Keys repeat, and count each time. As a sample, they are worth only %s.",
			count(effectiveKeys, "distinct key")))
	}
}

func (c *console) sayIdle(when string, idle []string) {
	if len(idle) > 0 {
		c.say(fmt.Sprintf("%s, no keys go to %s.", when, some(idle)))
	}
}
