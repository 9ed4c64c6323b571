package nodefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/chash/chash"
)

// A JSON list has for items servers, records, or arrays such as [host, port, weight].
// It may be the only value of an object. An object may also map servers to weights.

var (
	jsonStart   = regexp.MustCompile(`^\s*(?:\{|\[\s*(?:["{\]]|\[\s*"|/[/*]\s|$))`)
	jsonComment = regexp.MustCompile(`^\s*(?:/[/*]|#)`)
)

// isJSON sees past a comment, so that the error can name it.
func isJSON(lines []line) bool {
	starts := func(l line) bool { return jsonStart.MatchString(l.text) }
	return starts(lines[0]) || jsonComment.MatchString(lines[0].text) && slices.ContainsFunc(lines, starts)
}

// A member is an item of an array, or a field of an object.
type member struct {
	key   string
	value json.RawMessage
	start int // its offset in the file
}

func (m member) is(kind byte) bool { return m.value[0] == kind }

// text returns a string's contents, or any other value as it is written.
func (m member) text() string {
	text := string(m.value)
	_ = json.Unmarshal(m.value, &text) // it leaves text alone for a value of another kind
	return text
}

// members returns the parts of a valid array or object, in order. It stops
// at the first that is too many.
func (m member) members() (parts []member) {
	d := json.NewDecoder(bytes.NewReader(m.value))
	_, err := d.Token()
	for err == nil && d.More() && len(parts) <= maxEntries {
		var part member
		if m.is('{') {
			key, _ := d.Token()
			part.key, _ = key.(string)
		}
		err = d.Decode(&part.value)
		part.start = m.start + int(d.InputOffset()) - len(part.value)
		parts = append(parts, part)
	}
	return parts
}

func parseJSON(f *file, lines []line) error {
	text, ends := []byte(nil), make([]int, len(lines))
	for i, l := range lines {
		text = append(append(text, l.text...), '\n')
		ends[i] = len(text)
	}
	lineAt := func(offset int) line {
		i, _ := slices.BinarySearch(ends, offset+1)
		return lines[min(i, len(lines)-1)]
	}
	list := member{start: indent(lines[0])}
	if err := json.Unmarshal(text, &list.value); err != nil {
		bad := &json.SyntaxError{Offset: 1}
		errors.As(err, &bad)
		at := max(int(bad.Offset)-1, 0)
		if jsonComment.Match(text[at:]) {
			err = errors.New("it cannot have comments; remove this one, or put it on a line that starts with #")
		}
		return f.errorAt(lineAt(at), fmt.Errorf("the JSON is not valid: %w", err))
	}
	items := list.members()
	for depth := 0; depth < 8 && list.is('{') && len(items) == 1 && (items[0].is('[') || items[0].is('{')); depth++ {
		list = items[0]
		items = list.members()
	}
	for _, item := range items {
		l := lineAt(item.start)
		e, err := f.jsonEntry(l, item, list.is('{'))
		if err := f.add(l, e, err); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) jsonEntry(l line, item member, keyed bool) (entry, error) {
	switch {
	case keyed && digits.Match(item.value) && role(item.key) == otherColumn:
		return entry{line: l, name: item.key, weight: item.text()}, nil
	case keyed:
		return entry{}, fmt.Errorf("want one list, or servers with weights, and not the field %.80q", item.key)
	case item.is('"'):
		return itemEntry(l, item.text())
	case !item.is('{') && !item.is('['):
		return entry{}, fmt.Errorf("want a server in quotes, not %.80s", item.value)
	}
	fields := item.members()
	if len(fields) > maxEntries {
		return entry{}, fmt.Errorf("%w: an item has more than %d parts", chash.ErrTooLarge, maxEntries)
	}
	var headings, cells []string
	for _, field := range fields {
		if !field.is('{') && !field.is('[') && !field.is('n') {
			headings, cells = append(headings, field.key), append(cells, field.text())
		}
	}
	if item.is('[') {
		headings = []string{"host", "port", "weight"}
		if len(cells) > 0 && hasPort(cells[0]) && len(cells) < 3 {
			headings = []string{"name", "weight"}
		}
		headings = headings[:min(len(cells), len(headings))]
	}
	return f.recordEntry(l, headings, cells)
}
