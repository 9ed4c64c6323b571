package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/input/lines"
	"github.com/chash/chash/internal/input/nodefile"
)

// A builder fills a pool, and keeps what there is to say of it.
type builder struct {
	Pool
	file    string
	err     error    // the first
	said    []string // the warnings, without their places
	unshown int      // how many did not fit
}

const maxWarnings = 10

func build(o outline, file string) (*Pool, error) {
	b := &builder{Pool: Pool{Name: o.name, Settings: make(map[string]string), trim: wholeKey}, file: file}
	o.build(b)
	switch {
	case b.err != nil:
		return nil, b.err
	case !slices.ContainsFunc(b.Servers, func(s Server) bool { return !s.Down }):
		return nil, fmt.Errorf("%s: %w that are up in %.80q", file, chash.ErrNoNodes, b.Name)
	case b.unshown > 0:
		b.Warnings = append(b.Warnings, fmt.Sprintf("%s: further warnings, not shown: %d", file, b.unshown))
	}
	return &b.Pool, nil
}

// fail does nothing if err is nil.
func (b *builder) fail(line int, err error) {
	if b.err == nil && err != nil {
		b.err = fmt.Errorf("%s:%d: %w", b.file, line, err)
	}
}

// warn gives each warning once, at its first line. It begins with the word from the file.
func (b *builder) warn(line int, word, doubt string) {
	if doubt == notFollowed && hasVariable(word) {
		doubt = unexpanded + ", and is ignored; if it moves keys, put its value in the file"
	}
	switch warning := fmt.Sprintf("%.80q %s", word, doubt); {
	case slices.Contains(b.said, warning):
	case len(b.said) == maxWarnings:
		b.unshown++
	default:
		b.said = append(b.said, warning)
		b.Warnings = append(b.Warnings, fmt.Sprintf("%s:%d: %s", b.file, line, warning))
	}
}

// What a warning says of a word.
const (
	unexpanded  = "holds a variable, which chash does not expand"
	overrules   = "can overrule the hash, and is ignored"
	spillsOver  = "sends the keys of a busy server to others, and is ignored"
	changesKey  = "changes the key before it is hashed; give keys as they are after that"
	notFollowed = "is unknown to chash, and is ignored; check its spelling, and whether it moves keys"
)

// set checks a setting of the client, so that an error can name its line.
func (b *builder) set(line int, name, value string) {
	b.Settings[name] = value
	_, err := compat.Client(b.Client, b.Settings)
	var invalid setting.Error
	switch {
	case err != nil && hasVariable(value):
		err = needsValue(value)
	case errors.As(err, &invalid): // the mistake is the file's, and not one in the caller's options
		err = fmt.Errorf("%.400s", invalid.Cause.Error())
	}
	b.fail(line, err)
}

// setKey takes what the proxy hashes, in the file's words. Without a trimmer, all of it counts.
func (b *builder) setKey(line int, key string, trim trimmer) {
	b.Key, b.keyPlace = key, fmt.Sprintf("%s:%d", b.file, line)
	if trim != nil {
		b.trim = trim
	}
}

var errTooManyServers = fmt.Errorf("%w: more than %d servers", chash.ErrTooLarge, nodeset.MaxNodes)

func (b *builder) add(line int, s Server) {
	for _, text := range []string{s.Name, s.Address} {
		switch {
		case text == "":
			b.fail(line, errors.New("a server's name or address is empty"))
		case !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl):
			b.fail(line, fmt.Errorf("%w: %.80q holds a control character, or is not UTF-8", chash.ErrInvalidName, text))
		case lines.Quote(text) != text:
			b.warn(line, text, "holds an invisible character, which is kept")
		}
	}
	if len(b.Servers) == nodeset.MaxNodes {
		b.fail(line, errTooManyServers)
		return
	}
	b.Servers = append(b.Servers, s)
}

// spellRepeatsApart gives each mention of a server a place of its own, where names are not hashed.
func (b *builder) spellRepeatsApart() {
	seen := make(map[string]bool)
	for i, s := range b.Servers {
		if seen[s.Spelled] {
			b.Servers[i].Spelled += " " + strconv.Itoa(i)
		}
		seen[s.Spelled] = true
	}
}

var variable = regexp.MustCompile(nodefile.Variable + `|\$\.`) // HAProxy also has $.LINE and the like

// hasVariable reports whether the proxy, a shell or a template would put something else in text.
func hasVariable(text string) bool {
	return strings.ContainsAny(text, "${<") && variable.MatchString(text)
}

func needsValue(text string) error {
	return fmt.Errorf("%.80q %s; if the file is a template, give the one that is made from it", text, unexpanded)
}

func cannotFollow(what, why string) error { return fmt.Errorf("cannot follow %.80q: %s", what, why) }

const noKey = "it does not place requests by a key"

// number reads a whole number from least up.
func number(what, text string, least int) (int, error) {
	n, err := strconv.ParseInt(text, 10, 32)
	switch {
	case hasVariable(text):
		return 0, fmt.Errorf("the %s %w", what, needsValue(text))
	case err != nil || int(n) < least:
		return 0, fmt.Errorf("the %s %.80q is not a whole number from %d up", what, text, least)
	}
	return int(n), nil
}

// wordSet returns the set of the words in a list.
func wordSet(list string) map[string]bool {
	set := make(map[string]bool)
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}

// words is a directive: a keyword and its arguments.
type words []string

// at returns "" past the end.
func (w words) at(i int) string {
	if i >= len(w) {
		return ""
	}
	return w[i]
}

func (w words) String() string { return strings.Join(w, " ") }
