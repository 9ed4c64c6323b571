package nodefile

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash/internal/core/hashes"
)

// Whatever its format, a list may hold entries that are not what they seem.

var (
	total       = regexp.MustCompile(`(?i)^(?:(?:grand |sub ?)?totals?|sum):?$`)
	placeholder = regexp.MustCompile(`(?i)^(?:<[a-z ]+>(?::\d+)?|none|null|n/a)$`)
	words       = regexp.MustCompile(`(?i)^\pL(?:[\pL_ -]|v[46])*(?::port)?$`)
	hostLike    = regexp.MustCompile(`^[a-z]+(?:-[a-z]+)+$`)
	address     = regexp.MustCompile(`^\S+:\d+$|^[\w-]+(?:\.[\w-]+)+$|^localhost$|^/\S+$|^\[?[\da-f]*:[\da-f:]+]?$`)
)

func isAddress(name string) bool { return address.MatchString(name) && !numberLike.MatchString(name) }

// isStray reports whether name is what a spreadsheet or a tool puts among its servers.
func isStray(name string) bool {
	return name == "" || total.MatchString(name) || placeholder.MatchString(name)
}

func isPlaceholder(e entry) bool { return !e.quoted && placeholder.MatchString(e.name) }

// onlyServers drops a heading, totals and placeholders. Where one could be a node
// after all, it stays, with a warning.
func (f *file) onlyServers(entries []entry) (servers []entry) {
	if len(entries) < 2 {
		return entries
	}
	// Among addresses a word stands out. Quotes mean nothing if every name has them.
	amongAddresses := all(entries[1:], func(e entry) bool { return isAddress(e.name) || isStray(e.name) }) &&
		slices.ContainsFunc(entries, func(e entry) bool { return isAddress(e.name) })
	allQuoted := all(entries, func(e entry) bool { return e.quoted })

	sum := 0
	for i, e := range entries {
		weight, _ := strconv.Atoi(cmp.Or(e.weight, "1"))
		isSum := e.weight != "" && weight == sum && len(servers) > 1
		switch {
		case e.quoted && (!allQuoted || !amongAddresses && !isSum):
		case i == 0 && e.weight == "" && !e.labelled && f.isHeading(e, entries[1:], amongAddresses):
			continue
		case len(servers) > 0 && (total.MatchString(e.name) && (isSum || amongAddresses) || e.name == "" && isSum):
			f.warnAt(e.line, cmp.Or(e.name, e.text), "is taken for a total, and left out")
			continue
		case placeholder.MatchString(e.name) && (amongAddresses || e.name[0] == '<'):
			f.warnAt(e.line, e.name, "stands for a missing server, and is left out")
			continue
		case e.name != "" && isStray(e.name):
			f.warnAt(e.line, e.name, "is read as a server; if it is none, put a # before it")
		}
		servers, sum = append(servers, e), sum+weight
	}
	if servers == nil { // they were placeholders, maybe under a heading
		return entries[len(entries)-1:]
	}
	return servers
}

// isHeading judges the first entry of a list that has one column.
func (f *file) isHeading(e entry, rest []entry, amongAddresses bool) bool {
	isNumbered := func(e entry) bool { return strings.ContainsAny(e.name, "0123456789") }
	standsOut := amongAddresses || len(rest) > 1 && all(rest, isNumbered)
	r := role(e.name)
	isKnown := r != otherColumn && r <= addressColumn
	switch {
	case !words.MatchString(e.name), isStray(e.name), isAddress(e.name), !isKnown && !standsOut:
		return false
	case !isKnown, r == vagueColumn, hostLike.MatchString(e.name) && e.name != "ip-address":
		f.warnAt(e.line, e.name, "is read as a server; if it is a heading, put a # before it")
		return false
	case !amongAddresses:
		f.warnAt(e.line, e.name, "is taken for a heading; if it is a server, put a weight of 1 after it")
	}
	return true
}

// Variable is the pattern of what starts a variable in a shell or a template.
const Variable = `\$[{(A-Za-z_]|\{[{%]|<%`

var oddNames = []struct {
	name  *regexp.Regexp
	doubt string
}{
	{regexp.MustCompile(`:\d+\s*[,; ]\s*\S|\.\w+[,;]\s*\w+\.`),
		"is read as one name; if it is a list of servers, put it on a line without quotes"},
	{regexp.MustCompile(`^\w+=`), "is read as one name; if it is a setting, keep only what follows the ="},
	{regexp.MustCompile(`^\[[^:]+:\d+]$|^\S+@\S+:\d+$`), "is read as it stands; a client would hash only host:port"},
	{regexp.MustCompile(`(?i)^(?:none|null|n/a)?:\d+$`), "is read as a server; if it has no host, put a # before it"},
	{regexp.MustCompile(Variable), "is read as it stands; if it holds a variable, fill that in"},
}

// warnOfDoubts names the entries that are read one way, but could be meant another.
func (f *file) warnOfDoubts(entries []entry) {
	const port = "has a weight that looks like a port; if it is one, write host:port, " +
		"or put the headings host,port above the list"
	for _, e := range entries {
		for _, odd := range oddNames {
			if odd.name.MatchString(e.name) {
				f.warnAt(e.line, e.name, odd.doubt)
			}
		}
		weight, _ := strconv.Atoi(e.weight)
		isPort := weight >= 1024 && weight <= math.MaxUint16 || weight == 443
		if isPort && !e.labelled && !hasPort(e.name) && f.warned[port] == 0 {
			f.warnAt(e.line, e.name, port)
		}
		if e.guessed && !hashes.IsASCII(e.name) {
			f.warnAt(e.line, e.name, "is not UTF-8, and is read as Windows-1252; if it looks wrong, save it as UTF-8")
		}
	}
}
