package nodefile

import (
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash"
)

// A column's role follows from its heading. Of the first three, the greatest names the node.
type column int

const (
	otherColumn   column = iota
	vagueColumn          // its heading could be a node's name as well
	nameColumn           // of names, or maybe of addresses
	addressColumn        // of addresses
	portColumn
	weightColumn
)

var (
	headingWord = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+s?\b|\p{Lu}+|\pN+`)
	ipVersions  = strings.NewReplacer("IPv4", "IP", "IPv6", "IP", "ipv4", "ip", "ipv6", "ip")
	wordRoles   = byWord(map[column]string{
		vagueColumn: "backend cache external instance internal machine member memcache memcached " +
			"pod private public redis shard target",
		nameColumn:    "alias name node nodename server servername",
		addressColumn: "addr address dns endpoint fqdn host hostname ip ipaddr ipaddress podip url",
	})
)

func byWord(lists map[column]string) map[string]column {
	roles := make(map[string]column)
	for role, words := range lists {
		for word := range strings.FieldsSeq(words) {
			roles[word], roles[word+"s"], roles[word+"es"] = role, role, role
		}
	}
	return roles
}

// role reads a heading such as "Weight (%)", "podIP" or "ip_address".
func role(heading string) (best column) {
	heading = ipVersions.Replace(heading)
	if strings.ContainsAny(heading, "0123456789.") {
		return otherColumn
	}
	words := headingWord.FindAllString(heading, -1)
	for i, word := range words {
		words[i] = strings.ToLower(word)
	}
	has := func(word string) bool { return slices.Contains(words, word) || slices.Contains(words, word+"s") }
	switch {
	case has("weight"):
		return weightColumn
	case has("port") && strings.Contains(strings.TrimRight(heading, ":"), ":"): // host:port
		return addressColumn
	case has("port"):
		return portColumn
	}
	for _, word := range words {
		role := wordRoles[word]
		if role == otherColumn {
			return otherColumn
		}
		best = max(best, role)
	}
	return best
}

// columns says where the cells of a node are. Each may be -1.
type columns struct {
	name, port, weight int
	rival              int // another column that could name the node
}

func findColumns(headings []string) (c columns, err error) {
	c = columns{-1, -1, -1, -1}
	best := otherColumn
	for i, heading := range headings {
		switch r := role(heading); {
		case r == portColumn && c.port >= 0, r == weightColumn && c.weight >= 0:
			err = fmt.Errorf("%.80q is the second heading of its kind; rename or remove one", heading)
		case r == portColumn:
			c.port = i
		case r == weightColumn:
			c.weight = i
		case r == otherColumn:
		case r > best:
			c.name, c.rival, best = i, c.name, r
		default:
			c.rival = i
		}
	}
	if c.name < 0 {
		err = fmt.Errorf("none of %.80q names a server; call one host or name", headings[:min(len(headings), 10)])
	}
	return c, err
}

var nearlyWeight = regexp.MustCompile(`(?i)^(?:w[ei]*[ght]{0,3}s?|capacity|ratio|share)$`)

// warnOfIgnored names a column that could be meant to count.
func (f *file) warnOfIgnored(l line, c columns, headings []string) {
	const (
		rival   = "is ignored; if it is what the client hashes, remove the other column of names or addresses"
		weights = "is ignored; if it holds the weights, call it weight"
	)
	if c.rival >= 0 && role(headings[c.rival]) > vagueColumn && f.warned[rival] == 0 {
		f.warnAt(l, headings[c.rival], rival)
	}
	if i := slices.IndexFunc(headings, nearlyWeight.MatchString); i >= 0 && c.weight < 0 && f.warned[weights] == 0 {
		f.warnAt(l, headings[i], weights)
	}
}

// recordEntry reads an item of JSON or YAML that has its own headings.
func (f *file) recordEntry(l line, headings, cells []string) (entry, error) {
	c, err := findColumns(headings)
	if err != nil {
		return entry{}, err
	}
	f.warnOfIgnored(l, c, headings)
	return c.entry(l, cells)
}

var zeroDecimals = regexp.MustCompile(`^(\d+)[.,]00?$`) // three zeros may be a thousand

func (c columns) entry(l line, cells []string) (entry, error) {
	cell := func(i int) string {
		if i < 0 || i >= len(cells) {
			return ""
		}
		return cells[i]
	}
	number := func(i int) string { return zeroDecimals.ReplaceAllString(cell(i), "$1") }
	e, port := entry{line: l, name: cell(c.name), weight: number(c.weight), labelled: true}, number(c.port)
	if c.port < 0 || isStray(e.name) || port == "" && hasPort(e.name) {
		return e, nil
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return e, fmt.Errorf("%w: the port of %.80q is %.80q; want a number up to 65535",
			chash.ErrInvalidName, e.name, port)
	}
	switch ip, err := netip.ParseAddr(e.name); {
	case err == nil && ip.Is6():
		e.name = "[" + e.name + "]:" + port
	case !hasPort(e.name):
		e.name += ":" + port
	case !strings.HasSuffix(e.name, ":"+port):
		return e, fmt.Errorf("%w: %.80q has a port already, and it is not %s", chash.ErrInvalidName, e.name, port)
	}
	return e, nil
}
