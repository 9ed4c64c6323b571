package nodefile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chash/chash"
)

// A file of settings, such as .env or .ini, has NAME=value on each line. One of the
// values is an inline list of servers, which is known by their ports.

var (
	settingLine = regexp.MustCompile(`^\s*(?:export\s+)?[\pL_][\w.-]*\s*=`)
	sectionLine = regexp.MustCompile(`^\s*\[[\w .-]+]\s*$`)
	iniComment  = regexp.MustCompile(`(?:^|\s);.*`)
	webAddress  = regexp.MustCompile(`(?i)^(?:http|ws)s?://`)
)

// A setting is a line with NAME=, and those in which its value goes on.
type setting []line

func (s setting) items() (items []string) {
	for _, l := range s {
		items = append(items, inlineItems(l)...)
	}
	return items
}

func (s setting) holdsPort() bool { return slices.ContainsFunc(s, listsServers) }

// isWebAddress reports whether the value is one URL, which is a site's and not a fleet's.
func (s setting) isWebAddress() bool {
	items := s.items()
	return len(items) == 1 && webAddress.MatchString(items[0])
}

func (s setting) isList() bool { return s.holdsPort() && !s.isWebAddress() }

// readSettings returns nil if some line is no part of a file of settings.
func readSettings(lines []line) (settings []setting) {
	isOpen := false // the last line promises another
	for _, l := range lines {
		l.text = withoutINIComment(l.text)
		goesOn := settings != nil && (isOpen || indent(l) > 0)
		isOpen = strings.HasSuffix(l.text, ",") || strings.HasSuffix(l.text, `\`)
		l.text = strings.TrimSuffix(l.text, `\`)
		switch last := len(settings) - 1; {
		case l.text == "", sectionLine.MatchString(l.text):
		case settingLine.MatchString(l.text):
			settings = append(settings, setting{l})
		case goesOn && (all(inlineItems(l), hasPortNumber) || !listsServers(l)):
			settings[last] = append(settings[last], l)
		default:
			return nil
		}
	}
	return settings
}

// withoutINIComment keeps what follows a semicolon within a line if that is only servers, as it may part them too.
func withoutINIComment(text string) string {
	items := inlineItems(line{text: iniComment.FindString(text)})
	isServer := func(item string) bool { return isAddress(item) && !strings.Contains(item, "=") }
	if !all(items, isServer) || len(items) == 0 || strings.HasPrefix(strings.TrimSpace(text), ";") {
		text = iniComment.ReplaceAllString(text, "")
	}
	return strings.TrimRight(text, " \t")
}

func isSettings(lines []line) bool { return readSettings(lines) != nil }

// isAmongSettings reports whether a setting holds host:port, and the file is more than a list of such settings.
func isAmongSettings(lines []line) bool {
	settings := readSettings(lines)
	var listLines, webLines int
	for _, s := range settings {
		if s.isList() {
			listLines += len(s)
		} else if s.holdsPort() {
			webLines += len(s)
		}
	}
	most := max(listLines, webLines)
	return most > 0 && most < len(lines) || len(settings) == 1 && listLines > 1
}

func listsServers(l line) bool { return slices.ContainsFunc(inlineItems(l), hasPortNumber) }

// settingName returns "" for a line that sets nothing.
func settingName(l line) string {
	if m := inlineSetting.FindStringSubmatch(l.text); m != nil {
		return m[1]
	}
	return ""
}

func parseSettings(f *file, lines []line) error {
	settings := readSettings(lines)
	lists := slices.DeleteFunc(slices.Clone(settings), func(s setting) bool { return !s.isList() })
	if len(lists) == 0 {
		return f.errorAt(lines[0], fmt.Errorf("%w: these look like settings, and none holds host:port, unless in a "+
			"web address; write the servers alone, one on each line, with a space before a weight",
			chash.ErrInvalidName))
	}
	list, name := lists[0], settingName(lists[0][0])
	switch {
	case len(lists) > 1:
		return f.errorAt(lists[1][0], fmt.Errorf("the settings %.80q and %.80q both hold host:port; "+
			"put a # before each that does not list the servers", name, settingName(lists[1][0])))
	case !isInline(list):
		return f.errorAt(list[0], fmt.Errorf("the setting %.80q holds more than addresses; "+
			"write the servers alone, one on each line", name))
	case len(settings) > 1:
		f.warnAt(list[0], name, "is read as the list of servers, as no other setting lists host:port")
	}
	size := len(list.items())
	for _, s := range settings {
		if items := s.items(); len(items) > size && all(items, isAddress) {
			f.warnAt(s[0], settingName(s[0]), "is ignored, as it has no ports; if it lists the servers, keep it alone")
		}
	}
	return parseInline(f, list)
}

// warnOfSettings names what may be no part of a list: a further setting, as it may be for
// another service, and whatever an .ini file would take for a comment.
func (f *file) warnOfSettings(lines []line) {
	first := slices.IndexFunc(lines, func(l line) bool { return settingName(l) != "" })
	if first < 0 {
		return
	}
	joined := fmt.Sprintf("is joined to %.80q, as one list; if they are for different services, put a # before one",
		settingName(lines[first]))
	for i, l := range lines[first:] {
		if name := settingName(l); name != "" && i > 0 {
			f.warnAt(l, name, joined)
		}
		comment := iniComment.FindString(inlineComment.ReplaceAllString(l.text, ""))
		if items := inlineItems(line{text: comment}); len(items) > 0 {
			f.warnAt(l, items[0], "is read as a server; if the ; before it starts a comment, put a # in its place")
		}
	}
}
