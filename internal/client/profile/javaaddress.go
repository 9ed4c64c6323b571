package profile

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"strings"
)

// A JavaAddress is an InetSocketAddress. It has a name, an IP or both.
type JavaAddress struct{ name, ip, port string }

// JavaNames reads each node's name, and returns it in a format.
func JavaNames(b Base, format func(JavaAddress) (string, error)) ([]string, error) {
	return ParseNames(b, func(name string) (string, error) {
		a, err := parseJavaAddress(name)
		if err != nil {
			return "", err
		}
		return format(a)
	})
}

func parseJavaAddress(text string) (a JavaAddress, err error) {
	colon := strings.LastIndexByte(text, ':')
	if colon < 1 {
		return a, errors.New("want ip:port or name/ip:port")
	}
	name, host, slash := strings.Cut(text[:colon], "/")
	if !slash {
		name, host = "", name
	}
	switch ip, err := netip.ParseAddr(Unbracket(host)); {
	case err == nil:
		a.name, a.ip = name, javaIP(ip.Unmap(), host[0] == '[')
	case host == "<unresolved>":
		a.name, a.ip = name, host
	case slash:
		return a, fmt.Errorf("%q after the slash is not an IP address", host)
	default:
		a.name = host
	}
	a.port, err = PortNumber(text[colon+1:])
	return a, err
}

// javaIP prints an IP address as Java does, with all eight groups of IPv6.
func javaIP(ip netip.Addr, brackets bool) string {
	if ip.Is4() {
		return ip.String()
	}
	groups, bytes := make([]string, 8), ip.As16()
	for i := range groups {
		groups[i] = fmt.Sprintf("%x", binary.BigEndian.Uint16(bytes[2*i:]))
	}
	text := strings.Join(groups, ":")
	if ip.Zone() != "" {
		text += "%" + ip.Zone()
	}
	if brackets {
		return "[" + text + "]"
	}
	return text
}

func (a JavaAddress) needIP() error {
	if a.ip == "" {
		return fmt.Errorf("the client hashes the resolved address, so spell the node %s/IP:%s", a.name, a.port)
	}
	return nil
}

func (a JavaAddress) hostName() string { return cmp.Or(a.name, Unbracket(a.ip)) }

// WithoutName returns the address of the IP alone, if it has one.
func (a JavaAddress) WithoutName() JavaAddress {
	if a.ip != "" {
		a.name = ""
	}
	return a
}

// Text is the format "name/ip:port".
func (a JavaAddress) Text() (string, error) { return a.name + "/" + a.ip + ":" + a.port, a.needIP() }

// Trimmed is Text without a leading slash.
func (a JavaAddress) Trimmed() (string, error) {
	text, err := a.Text()
	return strings.TrimPrefix(text, "/"), err
}

// HostPort is the format "host:port", with the name if there is one.
func (a JavaAddress) HostPort() (string, error) { return a.hostName() + ":" + a.port, nil }

// HostOddPort is HostPort without the port 11211.
func (a JavaAddress) HostOddPort() (string, error) { return WithOddPort(a.hostName(), a.port), nil }

// IPOddPort is the format "ip:port", without the port 11211.
func (a JavaAddress) IPOddPort() (string, error) {
	return WithOddPort(Unbracket(a.ip), a.port), a.needIP()
}
