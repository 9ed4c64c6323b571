package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/chash/chash/internal/input/lines"
)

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
