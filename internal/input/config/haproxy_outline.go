package config

import (
	"iter"
	"maps"
	"slices"
	"strings"
)

// A statement is a line of HAProxy's that has some words.
type statement struct {
	words
	line        int
	conditional bool // it is inside an .if
	openQuote   bool
}

func haproxyStatements(text string) iter.Seq[statement] {
	return func(yield func(statement) bool) {
		line, depth := 0, 0
		for text := range strings.Lines(text) {
			line++
			w, openQuote := haproxyWords(text)
			switch w.at(0) {
			case ".if":
				depth++
			case ".endif":
				depth = max(depth-1, 0)
			}
			if len(w) > 0 && !yield(statement{w, line, depth > 0, openQuote}) {
				return
			}
		}
	}
}

// haproxyWords cuts up a line that ends in a LF, and drops its quotes and its comment.
func haproxyWords(line string) (all words, openQuote bool) {
	var word []byte
	var quote byte
	started := false // a word in quotes may be empty
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '\\' && quote != '\'' && strings.ContainsRune(` #\'"$`, rune(line[i+1])):
			i++
			word, started = append(word, line[i]), true
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote, started = c, true
		case c == '\n', quote == 0 && strings.ContainsRune(" \t\v\f#", rune(c)):
			if started {
				all, word, started = append(all, string(word)), word[:0], false
			}
			if c == '#' {
				return all, false
			}
		default:
			word, started = append(word, c), true
		}
	}
	return all, quote != 0
}

// A section is the outline of a frontend, a backend, a listen or some defaults.
type section struct {
	header       statement
	name         string
	from         string   // the name of its defaults, if it gives one
	parent       *section // its defaults, or nil
	hashes       bool
	listsServers bool
	targets      []string // the pools to which its own lines send requests
}

func (s *section) is(kinds ...string) bool { return slices.Contains(kinds, s.header.at(0)) }

// A haproxyFile is a text and its sections, by the line of their header.
type haproxyFile struct {
	text     string
	sections map[int]*section
}

func outlineHAProxy(text string) (pools []outline) {
	f := haproxyFile{text, make(map[int]*section)}
	var latest *section
	current, named := new(section), make(map[string]*section)
	for s := range haproxyStatements(text) {
		switch keyword := s.at(0); {
		case keyword == "defaults":
			current = newSection(s, nil, named)
			f.sections[s.line], latest, named[current.name] = current, current, current
		case keyword == "backend", keyword == "listen", keyword == "frontend":
			current = newSection(s, latest, named)
			f.sections[s.line] = current
		case haproxySections[keyword]:
			current = new(section)
		case keyword == "server", keyword == "server-template":
			current.listsServers = true
		case keyword == "default_backend", keyword == "use_backend":
			current.targets = append(current.targets, s.at(1))
		case keyword == "balance":
			current.hashes = !ignoresKey(s.at(1)) || s.conditional && current.hashes
		}
	}
	for _, line := range slices.Sorted(maps.Keys(f.sections)) {
		if s := f.sections[line]; s.listsServers && s.is("backend", "listen") { // others serve statistics or errors
			pools = append(pools, outline{s.name, s.hashes, func(b *builder) { buildHAProxy(b, f, s) }})
		}
	}
	return pools
}

// newSection reads "keyword [name] [from defaults]". Without the last, the parent is the given one.
func newSection(header statement, parent *section, named map[string]*section) *section {
	s := &section{header: header, name: header.at(1), parent: parent}
	if i := slices.Index(header.words, "from"); i > 0 && i == len(header.words)-2 {
		s.from, s.parent = header.at(i+1), named[header.at(i+1)]
		s.hashes = s.parent == nil // for all that is known
	}
	if s.parent != nil {
		s.hashes, s.listsServers = s.parent.hashes || s.parent.header.conditional, s.parent.listsServers
	}
	return s
}

// frontendsOf returns the sections that can send a request to a pool.
func (f haproxyFile) frontendsOf(pool *section) (frontends []*section) {
	isPool := func(target string) bool { return target == pool.name || strings.ContainsAny(target, "%$") }
	sends := make(map[*section]bool)
	for _, line := range slices.Sorted(maps.Keys(f.sections)) { // defaults come before the sections that take them
		s := f.sections[line]
		sends[s] = sends[s.parent] || slices.ContainsFunc(s.targets, isPool)
		if sends[s] && s.is("frontend", "listen") {
			frontends = append(frontends, s)
		}
	}
	return frontends
}

// A bearing says whether the lines of a section apply to the chosen ones.
type bearing int

const (
	unrelated bearing = iota
	applies
	mayApply // that depends on an .if
)

func (b bearing) or(other bearing) bearing {
	if b != other {
		return mayApply
	}
	return b
}

// bearings covers some sections and their defaults, by the line of their header.
func (f haproxyFile) bearings(chosen []*section) map[int]bearing {
	bearings, lastUnsure := make(map[int]bearing), 0
	for _, s := range chosen {
		for ; s != nil && bearings[s.header.line] == unrelated; s = s.parent {
			if s.is("defaults") && s.header.conditional {
				lastUnsure = max(lastUnsure, s.header.line)
				break
			}
			bearings[s.header.line] = applies
		}
	}
	for line, earlier := range f.sections { // if those defaults do not count, one of these takes their place
		if line <= lastUnsure && earlier.is("defaults") {
			bearings[line] = mayApply
		}
	}
	return bearings
}

// statementsOf yields the lines of some sections and of their defaults. Those that an .if may
// give to another section are conditional too.
func (f haproxyFile) statementsOf(chosen ...*section) iter.Seq[statement] {
	type block struct{ before, after bearing }
	return func(yield func(statement) bool) {
		var blocks []block
		bearings, now := f.bearings(chosen), unrelated
		for s := range haproxyStatements(f.text) {
			switch keyword, last := s.at(0), len(blocks)-1; {
			case keyword == ".if":
				blocks = append(blocks, block{now, now})
			case (keyword == ".elif" || keyword == ".else") && last >= 0:
				blocks[last].after, now = blocks[last].after.or(now), blocks[last].before
			case keyword == ".endif" && last >= 0:
				blocks, now = blocks[:last], blocks[last].after.or(now)
			case haproxySections[keyword]:
				now = bearings[s.line]
			case now != unrelated:
				s.conditional = s.conditional || now == mayApply
				if !yield(s) {
					return
				}
			}
		}
	}
}
