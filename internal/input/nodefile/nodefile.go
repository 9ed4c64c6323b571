// Package nodefile reads a list of servers as people keep it.
//
// [Read] recognises the file's format, has that format parse it into entries, drops
// the entries that cannot be servers, and makes nodes of the rest.
package nodefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/input/lines"
)

// A line is one that is neither blank nor a comment.
type line struct {
	number  int
	text    string
	guessed bool // it was not UTF-8, and is read as Windows-1252
}

func texts(lines []line) []string {
	texts := make([]string, len(lines))
	for i, l := range lines {
		texts[i] = l.text
	}
	return texts
}

// An entry is what a format makes of one server, still as text.
type entry struct {
	line
	name, weight string // the weight is empty if there is none
	quoted       bool   // the name is meant as it stands
	labelled     bool   // a heading or the syntax says that the weight is one
}

// A format is one way of listing servers.
type format struct {
	recognise func(lines []line) bool
	parse     func(f *file, lines []line) error // it adds the entries to f
}

// The first format that recognises a file reads it. Plain lines come early, as a
// file that they explain must keep its meaning, and last, to say what is wrong.
var formats = []format{
	{isAmongSettings, parseSettings},
	{isPlain, parsePlain},
	{isConfig, refuseConfig},
	{isJSON, parseJSON},
	{isYAML, parseYAML},
	{isTable, parseTable},
	{isInline, parseInline},
	{isSemicolons, parseSemicolons},
	{isSettings, parseSettings},
	{func([]line) bool { return true }, parsePlain},
}

const (
	maxBytes   = 256 * nodeset.MaxNodes  // 64 MiB, for the most nodes with the longest host names
	maxEntries = nodeset.MaxNodes + 1024 // with room for totals and placeholders
	maxLines   = 8 * nodeset.MaxNodes    // where a node may take several
)

var errTooMany = fmt.Errorf("%w: more than %d nodes", chash.ErrTooLarge, nodeset.MaxNodes)

// A file gathers the entries, and says where errors and warnings belong.
type file struct {
	name    string
	entries []entry
	column  string // of a table, that names the nodes, as a message calls it
	warn    func(string)
	warned  map[string]int // how often each doubt arose
}

func newFile(name string, warn func(string)) *file {
	return &file{name: lines.Quote(name), warn: warn, warned: make(map[string]int)}
}

// trial returns a file for a reading that may be dropped.
func trial() *file { return newFile("", func(string) {}) }

// add takes what a format made of a line.
func (f *file) add(l line, e entry, err error) error {
	if err == nil && len(f.entries) == maxEntries {
		err = errTooMany
	}
	if err != nil {
		return f.errorAt(l, err)
	}
	f.entries = append(f.entries, e)
	return nil
}

func (f *file) errorAt(l line, err error) error {
	return fmt.Errorf("%s:%d: %w", f.name, l.number, err)
}

// warnAt gives the first few warnings of each kind.
func (f *file) warnAt(l line, name, doubt string) {
	const most = 3
	f.warned[doubt]++
	if f.warned[doubt] == most {
		doubt += "; no more such lines will be named"
	} else if f.warned[doubt] > most {
		return
	}
	f.warn(fmt.Sprintf("%s:%d: %.80q %s", f.name, l.number, name, doubt))
}

// A List is the nodes of a file, and the line of each.
type List struct {
	Nodes []chash.Node
	Lines []int
}

// Read returns the list in a file, and passes its doubts to warn.
func Read(r io.Reader, name string, warn func(string)) (List, error) {
	f := newFile(name, warn)
	lines, err := f.readLines(r)
	if err != nil {
		return List{}, err
	}
	list, err := f.read(lines)
	if err != nil && !errors.Is(err, chash.ErrTooLarge) { // a format may stumble far from the real cause
		err = cmp.Or(f.otherKindError(lines), f.oddSpaceError(lines), err)
	}
	return list, err
}

var oddSpace = regexp.MustCompile(`[^\P{Zs} ]`) // any space but the plain one

// oddSpaceError blames a no-break space or the like, if the file reads with plain ones.
func (f *file) oddSpaceError(lines []line) error {
	i := slices.IndexFunc(lines, func(l line) bool { return oddSpace.MatchString(l.text) })
	if i < 0 {
		return nil
	}
	var mended []line
	for _, l := range lines {
		l.text = oddSpace.ReplaceAllString(l.text, " ")
		if !blankLine.MatchString(l.text) {
			mended = append(mended, l)
		}
	}
	if _, err := trial().read(mended); err != nil {
		return nil //nolint:nilerr // the fault is another
	}
	space, _ := utf8.DecodeRuneInString(oddSpace.FindString(lines[i].text))
	return f.errorAt(lines[i], fmt.Errorf("%w: %.80q holds %U, a no-break space or the like; "+
		"replace each in the file with a plain space", chash.ErrInvalidName, lines[i].text, space))
}

func (f *file) read(lines []line) (List, error) {
	i := slices.IndexFunc(formats, func(f format) bool { return f.recognise(lines) })
	if err := formats[i].parse(f, lines); err != nil {
		return List{}, err
	}
	servers := f.onlyServers(f.entries)
	if len(servers) > 0 && all(servers, isPlaceholder) {
		return List{}, f.errorAt(servers[0].line, fmt.Errorf("%w: %s holds no servers, only placeholders such as "+
			"%.80q; write the servers as the client has them, one on each line",
			chash.ErrNoNodes, cmp.Or(f.column, "the list"), servers[0].name))
	}
	list, err := f.list(servers)
	if err == nil {
		f.warnOfDoubts(servers)
	}
	return list, err
}

// A blank line may have a spreadsheet's empty cells, a comment, or Markdown's fence.
var blankLine = regexp.MustCompile(`^(?:""|[\s,;])*(?:#.*)?$|^\x60{3}\w*$`)

func (f *file) readLines(r io.Reader) (kept []line, err error) {
	number := 0
	for text, err := range lines.Whole(r, f.name, maxBytes) {
		number++
		l := line{number, lines.FromWindows(text), !utf8.ValidString(text)}
		switch {
		case err != nil:
			return nil, err
		case strings.Contains(text, "\x00"):
			return nil, f.errorAt(l, errors.New("a zero byte; want text, and not a workbook or an archive"))
		case blankLine.MatchString(text):
			continue
		case len(kept) == maxEntries && !isJSON(kept) && !isYAML(kept) && !isTable(kept): // where a node may span lines
			return nil, f.errorAt(l, errTooMany)
		case len(kept) == maxLines:
			return nil, f.errorAt(l, fmt.Errorf("%w: more than %d lines", chash.ErrTooLarge, maxLines))
		}
		kept = append(kept, l)
	}
	return kept, nil
}

func (f *file) list(entries []entry) (list List, err error) {
	if len(entries) == 0 {
		return List{}, fmt.Errorf("%s: %w", f.name, chash.ErrNoNodes)
	}
	lineOf, room := make(map[string]int), math.MaxInt
	for _, e := range entries {
		n, err := e.node()
		switch {
		case err != nil:
		case lineOf[n.Name] != 0:
			err = fmt.Errorf("%w: %.80q is on line %d too", chash.ErrDuplicateName, n.Name, lineOf[n.Name])
		case len(list.Nodes) == nodeset.MaxNodes:
			err = errTooMany
		case n.Weight > room:
			err = fmt.Errorf("%w: the weights add up to more than %d", chash.ErrTooLarge, math.MaxInt)
		}
		if err != nil {
			return List{}, f.errorAt(e.line, err)
		}
		list.Nodes, list.Lines = append(list.Nodes, n), append(list.Lines, e.number)
		lineOf[n.Name], room = e.number, room-n.Weight
	}
	return list, nil
}

func (e entry) node() (chash.Node, error) {
	if e.name == "" || e.name[0] == '#' {
		return chash.Node{}, fmt.Errorf("%w: %.80q names no server; put a # at its start", chash.ErrInvalidName, e.text)
	}
	if i := strings.IndexFunc(e.name, invisible); i >= 0 {
		r, _ := utf8.DecodeRuneInString(e.name[i:])
		return chash.Node{}, fmt.Errorf("%w: %.80q holds the invisible character %U", chash.ErrInvalidName, e.name, r)
	}
	n, err := strconv.ParseUint(cmp.Or(e.weight, "1"), 10, strconv.IntSize-1)
	switch {
	case errors.Is(err, strconv.ErrRange) && digits.MatchString(e.weight):
		err = fmt.Errorf("%w: the weight %.80s of %.80q is above %d", chash.ErrTooLarge, e.weight, e.name, n)
	case isAddress(e.weight):
		err = fmt.Errorf("%w: %.80q, for %.80q, is an address; keep only the column that the client hashes",
			chash.ErrInvalidWeight, e.weight, e.name)
	case err != nil || n == 0:
		err = fmt.Errorf("%w: %.80q, for %.80q, is not a whole number from 1 up; "+
			"use plain digits, or put a # before a line that is not a server", chash.ErrInvalidWeight, e.weight, e.name)
	}
	return chash.Node{Name: strings.Clone(e.name), Weight: int(n)}, err // a clone lets the file's text go
}

func invisible(r rune) bool {
	return r != ' ' && unicode.In(r, unicode.Cc, unicode.Cf, unicode.Z,
		unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

func all[T line | entry | string](items []T, ok func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !ok(item) })
}
