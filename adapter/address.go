package adapter

import (
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// An address is a net.Addr that compares by value, as gomemcache groups keys in
// a map from net.Addr.
type address struct{ network, text string }

func (a address) Network() string { return a.network }
func (a address) String() string  { return a.text }

func parseAddress(text string) (address, bool) {
	text = strings.TrimSpace(text) // BeITMemcached hashes the spaces around a name
	if path, ok := strings.CutPrefix(text, "unix:"); ok {
		path = strings.TrimPrefix(path, "//")
		return address{"unix", path}, path != ""
	}
	if name, rest, ok := strings.Cut(text, "/"); ok {
		if _, err := netip.ParseAddrPort(rest); err == nil {
			return address{"tcp", rest}, true
		}
		port, unresolved := strings.CutPrefix(rest, "<unresolved>")
		if !unresolved {
			return address{"unix", text}, name == "" || name == "." || name == ".."
		}
		text = name + port
	}
	host, port, err := net.SplitHostPort(text)
	_, badPort := strconv.ParseUint(port, 10, 16)
	return address{"tcp", text}, err == nil && badPort == nil && host != ""
}
