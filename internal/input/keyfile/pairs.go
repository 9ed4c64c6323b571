package keyfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/input/lines"
)

// Pairs reads lines of a key, a tab or a comma, and the node that holds the key.
type Pairs struct {
	IsNode func(name string) bool

	started   bool
	headed    bool
	nodeFirst bool
}

var (
	keyHeading = regexp.MustCompile(`(?i)^(?:\w+[ _])?keys?$`)
	anyHeading = regexp.MustCompile(`^[\pL_ -]+$`)
)

// Parse returns ok as false for a blank line, a comment or the header.
//
// A key may hold anything, so a line that ends in a node is a pair, even if it
// starts with a #, unless a space follows that.
func (p *Pairs) Parse(line string) (key, node string, ok bool, err error) {
	if end := strings.LastIndexByte(line, '\r'); end >= 0 && p.holdsPair(line[:end]) {
		return "", "", false, errors.New("the lines end in a carriage return alone; save them with LF or CRLF")
	}
	if strings.Trim(line, " \t,;") == "" || strings.HasPrefix(line, "# ") {
		return "", "", false, nil
	}
	rawKey, rawNode, found := p.split(line)
	key, keyQuoted := lines.Unquote(rawKey)
	node, nodeQuoted := lines.Unquote(strings.TrimSpace(rawNode))
	switch {
	case found && p.IsNode(rawNode):
		node, nodeQuoted = rawNode, false
	case found && p.IsNode(node):
	case line[0] == '#':
		return "", "", false, nil
	case !found:
		return "", "", false, fmt.Errorf("want a key, a tab and a node, not %.80q", line)
	case !p.started && isHeader(key, node), !p.started && isHeader(node, key):
		p.started, p.headed, p.nodeFirst = true, true, !keyHeading.MatchString(key)
		return "", "", false, nil
	case p.IsNode(key) && !p.nodeFirst:
		return "", "", false, fmt.Errorf("%.80q has the node first; put the header server,key above such pairs", line)
	case p.holdsPair(line), !p.started && isWideHeader(line):
		return "", "", false, fmt.Errorf("%.80q has more columns than a key and its node; "+
			"remove the others, even empty ones", line)
	default:
		return "", "", false, fmt.Errorf("%w: %.80q, given for key %.80q, is not in the list of nodes",
			chash.ErrUnknownNode, node, key)
	}
	// Without another sign of a spreadsheet, quotes that nothing called for are the key's own.
	if keyQuoted && !p.headed && !nodeQuoted && !strings.ContainsAny(key, "\t,;\" ") {
		key = rawKey
	}
	p.started = true
	return key, node, true, nil
}

var separator = regexp.MustCompile(`[" ]*[\t,;\r][" ]*`)

func cells(text string) []string { return separator.Split(strings.Trim(text, `" `), -1) }

func isWideHeader(line string) bool {
	headings := cells(line)
	return len(headings) > 2 && slices.ContainsFunc(headings, keyHeading.MatchString)
}

// holdsPair reports whether text has several cells, of which one is a node.
func (p *Pairs) holdsPair(text string) bool {
	return strings.ContainsAny(text, "\t,;") && slices.ContainsFunc(cells(text), p.IsNode)
}

func isHeader(key, node string) bool {
	return keyHeading.MatchString(key) && anyHeading.MatchString(node)
}

// split cuts next to the node, as a key may hold separators too.
func (p *Pairs) split(line string) (key, node string, found bool) {
	separators := "\t"
	if !strings.Contains(line, separators) {
		separators = ",;"
	}
	if i := strings.IndexAny(line, separators); i >= 0 && p.nodeFirst {
		return line[i+1:], line[:i], true
	}
	if i := strings.LastIndexAny(line, separators); i >= 0 {
		return line[:i], line[i+1:], true
	}
	return "", "", false
}
