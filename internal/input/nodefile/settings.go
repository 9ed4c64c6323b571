package nodefile

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/chash/chash"
)

// A file of settings, such as .env or .ini, has NAME=value on each line. One of the
// values is an inline list of servers, which is known by their ports.

var settingsLine = regexp.MustCompile(`^\s*(?:(?:export\s+)?[\pL_][\w.-]*\s*=|\[[\w .-]+]\s*$)`)

func isSettings(lines []line) bool {
	return all(lines, func(l line) bool { return settingsLine.MatchString(l.text) }) &&
		slices.ContainsFunc(lines, func(l line) bool { return settingName(l) != "" })
}

// isAmongSettings reports whether some settings list servers, and others do not.
func isAmongSettings(lines []line) bool {
	isOther := func(l line) bool { return settingName(l) != "" && !listsServers(l) }
	return isSettings(lines) && slices.ContainsFunc(lines, listsServers) && slices.ContainsFunc(lines, isOther)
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
	lists := slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return !listsServers(l) })
	switch {
	case len(lists) == 0:
		return f.errorAt(lines[0], fmt.Errorf("%w: these look like settings, and none holds host:port; "+
			"write the servers alone, one on each line, with a space before a weight", chash.ErrInvalidName))
	case len(lists) > 1:
		return f.errorAt(lists[1], fmt.Errorf("the settings %.80q and %.80q both hold host:port; "+
			"put a # before each that does not list the servers", settingName(lists[0]), settingName(lists[1])))
	case !isInline(lists):
		return f.errorAt(lists[0], fmt.Errorf("the setting %.80q holds more than addresses; "+
			"write the servers alone, one on each line", settingName(lists[0])))
	}
	f.warnAt(lists[0], settingName(lists[0]), "is read as the list of servers, as no other setting holds host:port")
	return parseInline(f, lists)
}

// warnOfJoinedSettings names the settings of a wrapped list, as they may be for different services.
func (f *file) warnOfJoinedSettings(lines []line) {
	first := slices.IndexFunc(lines, func(l line) bool { return settingName(l) != "" })
	if first < 0 {
		return
	}
	joined := fmt.Sprintf("is joined to %.80q, as one list; if they are for different services, put a # before one",
		settingName(lines[first]))
	for _, l := range lines[first+1:] {
		if name := settingName(l); name != "" {
			f.warnAt(l, name, joined)
		}
	}
}
