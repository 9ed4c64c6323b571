package nodefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A YAML list has servers or records for items. It may be the value of a key, among
// other settings that take a line each. Nothing else of YAML is read.

var (
	yamlDash  = regexp.MustCompile(`^\s*-\s+(.*?)(?:\s+#.*|\s*)$`)
	yamlMark  = regexp.MustCompile(`^\s*(?:---|\.\.\.)(?:\s+#.*|\s*)$`)
	yamlKey   = regexp.MustCompile(`^\s*([\w.-]+):(?:\s+#.*|\s*)$`)
	yamlField = regexp.MustCompile(`^\s*([\w.-]+):\s+([^\s#].*?)(?:\s+#.*|\s*)$`)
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

func isYAMLItem(l line) bool { return yamlDash.MatchString(l.text) }

func isYAMLField(l line) bool { return yamlField.MatchString(l.text) || yamlKey.MatchString(l.text) }

func isYAML(lines []line) bool {
	first := slices.IndexFunc(lines, func(l line) bool { return !isYAMLField(l) && !yamlMark.MatchString(l.text) })
	return first >= 0 && isYAMLItem(lines[first]) && (first == 0 || !yamlField.MatchString(lines[first-1].text))
}

func parseYAML(f *file, lines []line) error {
	start := slices.IndexFunc(lines, isYAMLItem)
	isKeyed := start > 0 && yamlKey.MatchString(lines[start-1].text)
	end := start + yamlListLength(lines[start:], isKeyed)
	for list := lines[start:end]; len(list) > 0; {
		size := 1
		for size < len(list) && !isYAMLItem(list[size]) {
			size++
		}
		if err := f.addYAMLItem(list[:size]); err != nil {
			return err
		}
		list = list[size:]
	}
	return f.checkYAMLSettings(lines[:start], lines[end:])
}

// yamlListLength leaves out what follows the last item. Only a list under a key may have settings there.
func yamlListLength(lines []line, isKeyed bool) int {
	end := len(lines)
	for yamlMark.MatchString(lines[end-1].text) || isKeyed && isYAMLField(lines[end-1]) {
		end--
	}
	for depth := indent(lines[0]); end < len(lines) && indent(lines[end]) > depth; {
		end++
	}
	return end
}

// checkYAMLSettings passes over the settings around the list, unless they could change what it means.
func (f *file) checkYAMLSettings(above, below []line) error {
	const ignored = "is ignored, as it is outside the list; if it belongs to the servers, put it in their items"
	amongSettings := false
	for _, l := range slices.Concat(above, below) {
		m := yamlField.FindStringSubmatch(l.text)
		if m != nil && (role(m[1]) >= addressColumn || isAddress(m[1]) || listsServers(l)) {
			f.warnAt(l, m[1], ignored)
		}
		amongSettings = amongSettings || m != nil
	}
	namesServers := len(above) > 0 && role(above[len(above)-1].text) != otherColumn
	i := slices.IndexFunc(f.entries, func(e entry) bool { return !e.labelled && !isAddress(e.name) })
	if amongSettings && !namesServers && i >= 0 {
		return f.errorAt(f.entries[i].line, fmt.Errorf("the only list among these settings has %.80q, "+
			"which is no address; if it does list the servers, remove the other settings", f.entries[i].name))
	}
	return nil
}

// addYAMLItem reads the lines of one item.
func (f *file) addYAMLItem(lines []line) error {
	first, rest := lines[0], lines[1:]
	item, _ := yamlItem(first.text)
	fields := []line{{number: first.number, text: item}}
	isRecord := isYAMLField(fields[0])
	for isRecord && len(rest) > 0 && indent(rest[0]) > indent(first) && isYAMLField(rest[0]) {
		fields, rest = append(fields, rest[0]), rest[1:]
	}
	var headings, cells []string
	for _, l := range fields {
		if yamlKey.MatchString(l.text) {
			return f.errorAt(l, fmt.Errorf("%.80q is empty; give it a value on the same line, or remove it",
				strings.TrimSpace(l.text)))
		}
		if m := yamlField.FindStringSubmatch(l.text); m != nil {
			headings, cells = append(headings, m[1]), append(cells, yamlScalar(m[2]))
		}
	}

	e, err := itemEntry(first, item)
	if isRecord {
		e, err = f.recordEntry(first, headings, cells)
	}
	if err == nil && strings.ContainsAny(e.name, " \t\"'{&*") {
		err = fmt.Errorf(`want "- host:port", or "- host:port:weight" and maybe an alias, not %.80q`, first.text)
	}
	if err == nil && len(rest) > 0 {
		err = fmt.Errorf("%.80q is no part of the list; keep only one list of servers", rest[0].text)
		return f.errorAt(rest[0], err)
	}
	return f.add(first, e, err)
}

func indent(l line) int { return len(l.text) - len(strings.TrimLeft(l.text, " \t")) }
