package profile

import (
	"errors"
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/nodeset"
)

// The default port of memcached, and the length of its longest key.
const (
	DefaultPort  = "11211"
	MaxKeyLength = 250
)

// ParseNames returns what the client makes of each name, such as the text that it hashes.
func ParseNames[T any](b Base, parse func(name string) (T, error)) ([]T, error) {
	all := make([]T, len(b.List))
	for i := range all {
		var err error
		all[i], err = parse(b.Name(i))
		if err != nil {
			return nil, fmt.Errorf("%w: %q: %w", chash.ErrInvalidName, b.Name(i), err)
		}
	}
	return all, nil
}

// SplitAddress reads "host", "host:port", or either with an IPv6 host in
// brackets, which it keeps.
func SplitAddress(name string) (host, port string, err error) {
	host, port = name, DefaultPort
	if i := strings.LastIndexByte(name, ':'); i > strings.LastIndexByte(name, ']') {
		host, port = name[:i], name[i+1:]
	}
	if host == "" || strings.Contains(host, ":") && Unbracket(host) == host {
		return "", "", errors.New("want host, host:port or [IPv6]:port, and any weight apart from the name")
	}
	port, err = PortNumber(port)
	return host, port, err
}

// CheckNoWeight refuses a server as twemproxy and Dalli are given it.
func CheckNoWeight(name string) error {
	if nodeset.EndsInWeight(name) {
		return errors.New("it seems to end in a weight; give that apart from the name")
	}
	return nil
}

// PortNumber returns a port as the client prints it, after reading it as a number.
func PortNumber(port string) (string, error) {
	n, err := strconv.ParseUint(port, 10, 16)
	if err != nil {
		return "", fmt.Errorf("the port %q is not a number up to 65535", port)
	}
	return strconv.FormatUint(n, 10), nil
}

// Unbracket takes the brackets off an IPv6 host.
func Unbracket(host string) string {
	if len(host) > 2 && host[0] == '[' && host[len(host)-1] == ']' {
		return host[1 : len(host)-1]
	}
	return host
}

// WithOddPort joins host and port, unless the port is 11211.
func WithOddPort(host, port string) string {
	if port == DefaultPort {
		return host
	}
	return host + ":" + port
}

// HostPortOrPath is a server's name in the Ruby and Python clients.
func HostPortOrPath(name string) (string, error) {
	if name[0] == '/' {
		return name, CheckNoWeight(name)
	}
	host, port, err := SplitAddress(name)
	return Unbracket(host) + ":" + port, err
}

// ResolvedEndPoint is how .NET prints a server that its client has resolved.
func ResolvedEndPoint(name string) (string, error) {
	endPoint, err := netip.ParseAddrPort(name)
	if err != nil {
		return "", errors.New("the client hashes the resolved address, so spell the node IP:port")
	}
	return endPoint.String(), nil
}

// Names returns each node's name as it was given.
func Names(b Base) []string {
	names := make([]string, len(b.List))
	for i := range names {
		names[i] = b.Name(i)
	}
	return names
}
