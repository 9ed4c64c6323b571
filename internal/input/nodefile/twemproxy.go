package nodefile

import (
	"cmp"
	"fmt"
	"net/netip"
	"regexp"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/nodeset"
)

// A Twemproxy is a server as twemproxy lists it. The alias may be empty.
type Twemproxy struct{ Address, Weight, Alias string }

var twemproxyServer = regexp.MustCompile(`^(/[^\s"']+|[^\s"']+:\d+):([^\s:"']+)(?:\s+([^\s"'#][^\s"']*))?$`)

// ParseTwemproxy reads "host:port:weight" or "/path:weight", and maybe an alias.
func ParseTwemproxy(text string) (Twemproxy, error) {
	m := twemproxyServer.FindStringSubmatch(text)
	if m == nil || !isServer(m[1]) {
		return Twemproxy{}, fmt.Errorf(`want twemproxy's "host:port:weight" and maybe an alias, not %.80q`, text)
	}
	return Twemproxy{m[1], m[2], m[3]}, nil
}

// isServer refuses what is left of an IPv6 address and port that had no weight.
func isServer(address string) bool {
	host := address[:max(0, strings.LastIndexByte(address, ':'))]
	_, err := netip.ParseAddr(strings.Trim(host, "[]"))
	return err == nil || !strings.Contains(host, ":")
}

func twemproxyEntry(l line, text string) (entry, error) {
	s, err := ParseTwemproxy(text)
	if strings.HasSuffix(s.Alias, ":11211") {
		err = fmt.Errorf("%w: the alias %.80q would be taken for an address, whose port twemproxy drops; "+
			"give the command the whole configuration with -config", chash.ErrInvalidName, s.Alias)
	}
	return entry{line: l, name: cmp.Or(s.Alias, s.Address), weight: s.Weight, quoted: true, labelled: true}, err
}

// itemEntry reads an item of a list, in which a server may end in its weight.
func itemEntry(l line, text string) (entry, error) {
	if server, _, _ := strings.Cut(text, " "); nodeset.EndsInWeight(server) {
		return twemproxyEntry(l, text)
	}
	return entry{line: l, name: text}, nil
}
