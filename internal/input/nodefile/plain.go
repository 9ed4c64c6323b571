package nodefile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/input/lines"
)

// A plain line is a name and maybe a weight, or one of twemproxy's servers.
const (
	lineEnd   = `(?:[\s,]+(?:#.*)?)?$` // empty cells of a spreadsheet, and a comment
	quoted    = `"(?:[^"]|"")*"`
	separator = `(?:\s*,\s*|\s+)`
)

var (
	plainLine = regexp.MustCompile(`^\s*(` + quoted + `|[^\s,"]+)` +
		`(?:` + separator + `(` + quoted + `|[^\s,"#]+)(?:#.*)?)?` + lineEnd)
	plainHeader = regexp.MustCompile(`(?i)^\s*(?:"?(?:name|node|server|host|hostname|address)s?"?` +
		separator + `"?weight"?|servers:|sep=,)` + lineEnd)
	digits    = regexp.MustCompile(`^\d*$`)
	usualPort = regexp.MustCompile(`^(?:112[1-5]\d|6379|638\d|8080|22122)$`)
)

// A bare name that looks like one of these may be meant as something else.
var ambiguous = []struct {
	name *regexp.Regexp
	what string
}{
	{regexp.MustCompile(`:\d+#`), "end in a comment; put a space before the #"},
	{regexp.MustCompile(`^;`), "be a comment; put a # before it"},
	{regexp.MustCompile(`[;|，；]|=\d*$`), "hold a separator; use a space or a comma"},
	{regexp.MustCompile(`^'.*'$|^[“‘]|[”’]$`), "be in quotes of another kind; leave them out"},
	{regexp.MustCompile(`^[-{}\]]|^\[[^:]*(\]|$)|^[^:]*:$|^//`),
		"belong to another format, or be a comment; put a # before it"},
}

// isPlain is also true of a list that is plain as far as the limit.
func isPlain(lines []line) bool {
	f := trial()
	err := parsePlain(f, lines)
	return (err == nil || errors.Is(err, errTooMany)) &&
		all(f.entries, func(e entry) bool { return digits.MatchString(e.weight) })
}

func parsePlain(f *file, lines []line) error {
	headed := false
	for _, l := range lines {
		if f.entries == nil && plainHeader.MatchString(l.text) {
			headed = headed || strings.Contains(strings.ToLower(l.text), "weight")
			continue
		}
		e, err := plainEntry(l)
		e.labelled = e.labelled || headed
		if err := f.add(l, e, err); err != nil {
			return err
		}
	}
	return nil
}

func plainEntry(l line) (e entry, err error) {
	if item, ok := yamlItem(l.text); ok {
		return twemproxyEntry(l, item)
	}
	m := plainLine.FindStringSubmatch(l.text)
	if m == nil {
		return e, fmt.Errorf("want a name and at most a weight, not %.80q; to read more columns, "+
			"put headings such as host,port,weight above them", l.text)
	}
	e.line = l
	e.name, e.quoted = lines.Unquote(m[1])
	e.weight, _ = lines.Unquote(m[2])
	if what := e.otherReading(); what != "" && !e.quoted {
		err = fmt.Errorf("%w: %.80q could %s, or put the name in double quotes", chash.ErrInvalidName, e.name, what)
	}
	return e, err
}

func (e entry) otherReading() string {
	if nodeset.EndsInWeight(e.name) {
		return fmt.Sprintf("end in a weight; write the line as %.80q", "- "+strings.TrimSpace(e.text))
	}
	for _, a := range ambiguous {
		if a.name.MatchString(e.name) {
			return a.what
		}
	}
	if !hasPort(e.name) && usualPort.MatchString(e.weight) {
		return "be followed by its port; join them with a colon"
	}
	return ""
}

func hasPort(name string) bool { return strings.Contains(name, ":") && !strings.HasSuffix(name, "]") }

func isSemicolons(lines []line) bool {
	return slices.ContainsFunc(lines, func(l line) bool { return strings.Contains(l.text, ";") }) &&
		isPlain(withCommas(lines))
}

// parseSemicolons reads a spreadsheet of names and weights that has no headings.
func parseSemicolons(f *file, lines []line) error { return parsePlain(f, withCommas(lines)) }

var semicolon = regexp.MustCompile(quoted + `|;`)

func withCommas(lines []line) []line {
	lines = slices.Clone(lines)
	for i, l := range lines {
		lines[i].text = semicolon.ReplaceAllStringFunc(l.text, func(match string) string {
			if match == ";" {
				return ","
			}
			return match
		})
	}
	return lines
}
