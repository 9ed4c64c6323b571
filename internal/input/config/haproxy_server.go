package config

import (
	"net"
	"slices"
	"strconv"
	"strings"
)

type haproxyServer struct {
	line             int
	name, address    string
	weight, id       int
	disabled, backup bool
	hashKey, guid    string
}

// The value of one of these could be mistaken for a keyword.
var haproxyTextOptions = strings.Fields("agent-send check-sni cookie namespace pool-conn-name redir " +
	"resolvers sni track verifyhost")

func (s *haproxyServer) apply(options []string) (err error) {
	options = append(slices.Clone(options), "")
	for i := 0; i < len(options)-1 && err == nil; i++ {
		switch option, value := options[i], options[i+1]; option {
		case "weight":
			s.weight, err = number(option, value, 0)
		case "id":
			s.id, err = number(option, value, 1)
		case "disabled", "enabled":
			s.disabled = option == "disabled"
		case "backup", "no-backup":
			s.backup = option == "backup"
		case "hash-key":
			s.hashKey, i = value, i+1
		case "guid":
			s.guid, i = value, i+1
		default:
			if slices.Contains(haproxyTextOptions, option) {
				i++
			}
		}
	}
	return err
}

// spelled returns the name that the server at a position has on a consistent ring.
func (s haproxyServer) spelled(position int) (string, error) {
	switch s.hashKey {
	case "guid":
		if s.guid == "" {
			return "", cannotFollow("hash-key guid", "this server has no guid")
		}
		return s.guid, nil
	case "addr", "addr-port":
		address := strings.TrimPrefix(strings.TrimPrefix(s.address, "ipv4@"), "ipv6@")
		colon := strings.LastIndexByte(address, ':')
		if colon < 0 {
			address, colon = address+":0", len(address)
		}
		host := strings.Trim(address[:colon], "[]")
		return net.JoinHostPort(host, address[colon+1:]) + "#" + strconv.Itoa(position+1), nil
	}
	if s.id != 0 {
		return s.name + "#" + strconv.Itoa(s.id), nil
	}
	return s.name, nil
}
