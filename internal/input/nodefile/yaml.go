package nodefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A YAML list has servers or records for items, and may be the value of a key.
// Nothing else of YAML can be in a file that only lists servers.

var (
	yamlDash   = regexp.MustCompile(`^\s*-\s+(.*?)(?:\s+#.*|\s*)$`)
	yamlAround = regexp.MustCompile(`^\s*(?:---|\.\.\.|[\w.-]+:)(?:\s+#.*|\s*)$`)
	yamlField  = regexp.MustCompile(`^\s*([\w.-]+):\s+([^\s#].*?)(?:\s+#.*|\s*)$`)
)

// yamlItem returns what follows a dash, without its quotes.
func yamlItem(text string) (item string, ok bool) {
	m := yamlDash.FindStringSubmatch(text)
	if m == nil {
		return "", false
	}
	return yamlScalar(m[1]), true
}

func yamlScalar(text string) string {
	if last := len(text) - 1; last > 0 && text[0] == text[last] && (text[0] == '"' || text[0] == '\'') {
		return text[1:last]
	}
	return text
}

func isYAML(lines []line) bool {
	first := slices.IndexFunc(lines, func(l line) bool { return !yamlAround.MatchString(l.text) })
	return first >= 0 && yamlDash.MatchString(lines[first].text)
}

func parseYAML(f *file, lines []line) (entries []entry, err error) {
	for yamlAround.MatchString(lines[0].text) {
		lines = lines[1:]
	}
	if strings.TrimSpace(lines[len(lines)-1].text) == "..." {
		lines = lines[:len(lines)-1]
	}
	for len(lines) > 0 {
		size := 1
		for size < len(lines) && !yamlDash.MatchString(lines[size].text) {
			size++
		}
		e, err := f.yamlEntry(lines[:size])
		if err != nil {
			return nil, err
		}
		entries, lines = append(entries, e), lines[size:]
	}
	return entries, nil
}

// yamlEntry reads the lines of one item.
func (f *file) yamlEntry(lines []line) (e entry, err error) {
	first, rest := lines[0], lines[1:]
	item, _ := yamlItem(first.text)
	if m := yamlField.FindStringSubmatch(item); m != nil {
		headings, cells := []string{m[1]}, []string{yamlScalar(m[2])}
		for len(rest) > 0 && indent(rest[0]) > indent(first) && yamlField.MatchString(rest[0].text) {
			m := yamlField.FindStringSubmatch(rest[0].text)
			headings, cells, rest = append(headings, m[1]), append(cells, yamlScalar(m[2])), rest[1:]
		}
		e, err = f.recordEntry(first, headings, cells)
	} else {
		e, err = itemEntry(first, item)
	}
	if err == nil && strings.ContainsAny(e.name, " \t\"'{&*") {
		err = fmt.Errorf(`want "- host:port", or "- host:port:weight" and maybe an alias, not %.80q`, first.text)
	}
	if err != nil {
		return e, f.errorAt(first, err)
	}
	if len(rest) > 0 {
		err = fmt.Errorf("%.80q is no part of the list; keep only one list of servers", rest[0].text)
		return e, f.errorAt(rest[0], err)
	}
	return e, nil
}

func indent(l line) int { return len(l.text) - len(strings.TrimLeft(l.text, " \t")) }
