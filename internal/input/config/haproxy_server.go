package config

import (
	"errors"
	"net"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash/internal/core/nodeset"
)

type haproxyServer struct {
	line                 int
	name, address        string
	weight, id           int
	disabled, backup     bool
	hashKey, guid, track string
}

var defaultServer = haproxyServer{weight: 1, hashKey: "id"}

func (h *backend) readServer(s statement) error {
	switch {
	case s.line < h.pool.header.line:
		return errors.New(`a server cannot be among the defaults; is a "backend" line missing?`)
	case len(s.words) < 3:
		return errors.New("want a server's name and address")
	case len(h.servers) == nodeset.MaxNodes:
		return errTooManyServers
	}
	server := h.defaults
	server.line, server.name, server.address = s.line, s.at(1), s.at(2)
	for _, word := range s.words[1:] {
		if strings.Contains(word, "[*]}") { // it stands for any number of words
			h.warn(s.line, word, notFollowed)
		}
	}
	err := server.apply(s.words[3:], h.warner(s))
	h.servers = append(h.servers, server)
	return err
}

func (s *haproxyServer) apply(options words, warn warner) (err error) {
	for len(options) > 0 && err == nil {
		size := 2
		switch option, value := options[0], options.at(1); option {
		case "weight":
			s.weight, err = number(option, value, 0)
		case "id":
			s.id, err = number(option, value, 1)
		case "hash-key":
			s.hashKey = value
		case "guid":
			s.guid = value
		case "track":
			s.track = value
		case "maxqueue":
			if value != "0" {
				warn(option, spillsOver)
			}
		case "disabled", "enabled":
			s.disabled, size = option == "disabled", 1
		case "backup", "no-backup":
			s.backup, size = option == "backup", 1
		case "agent-check":
			warn(option, "lets an agent change the weight, and is ignored")
			size = 1
		default:
			if name, _, _ := strings.Cut(option, "("); harmlessSettings[name] {
				break
			}
			size = 1
			if !harmlessFlags[strings.TrimPrefix(option, "no-")] && option != "no-agent-check" {
				warn(option, notFollowed)
			}
		}
		options = options[min(size, len(options)):]
	}
	return err
}

func (h *backend) addServers(consistent bool) {
	h.followTracks()
	up := h.whichAreUp(consistent)
	for i, server := range h.servers {
		s := Server{Name: server.name, Spelled: server.name, Address: server.address, Weight: max(server.weight, 1)}
		s.Down = !up[i]
		if consistent || up[i] { // a map is rebuilt without a server that is down
			h.add(server.line, s)
		}
	}
	h.spellRepeatsApart()
	if !consistent || h.err != nil || h.servers == nil {
		return
	}
	first := h.servers[0]
	if first.hashKey != "id" {
		h.set(first.line, "hash-key", first.hashKey)
	}
	for i, server := range h.servers {
		if server.hashKey != first.hashKey {
			h.fail(server.line, cannotFollow("hash-key", "it must be the same for all servers"))
		}
		spelled, err := server.spelled(h.Servers[i].Spelled, i)
		h.fail(server.line, err)
		h.Servers[i].Spelled = spelled
	}
}

// whichAreUp marks the servers that get keys. If only backups are left, that is
// the first of them, or with "option allbackups" all.
func (h *backend) whichAreUp(consistent bool) []bool {
	usable := func(s haproxyServer) bool { return !s.disabled && s.weight > 0 }
	onBackups := !slices.ContainsFunc(h.servers, func(s haproxyServer) bool { return usable(s) && !s.backup })
	up := make([]bool, len(h.servers))
	for i, s := range h.servers {
		up[i] = usable(s) && s.backup == onBackups
	}
	first := slices.Index(up, true)
	if !onBackups || !slices.Contains(up[first+1:], true) {
		return up
	}
	allBackups := h.settings["allbackups"]
	h.mustBeSure(allBackups)
	if allBackups.at(0) == "option" {
		return up
	}
	// A map has as many places as the first backup's weight, in units that divide
	// all weights. If that is more than one, the other backups compete for them.
	backup := h.servers[first]
	noMultiple := func(s haproxyServer) bool { return s.weight%backup.weight != 0 }
	if !consistent && slices.ContainsFunc(h.servers, noMultiple) {
		h.fail(backup.line, cannotFollow(h.Name, "only backups are left, and with these weights "+
			"HAProxy may pass over the first"))
	}
	clear(up[first+1:])
	return up
}

// spelled returns what stands for the server on a consistent ring, given a name that is its alone.
func (s haproxyServer) spelled(name string, position int) (string, error) {
	switch s.hashKey {
	case "guid":
		if s.guid == "" {
			return "", cannotFollow("hash-key guid", "this server has no guid")
		}
		if hasVariable(s.guid) {
			return "", needsValue(s.guid)
		}
		return s.guid, nil
	case "addr", "addr-port":
		if hasVariable(s.address) {
			return "", needsValue(s.address)
		}
		address := strings.TrimPrefix(strings.TrimPrefix(s.address, "ipv4@"), "ipv6@")
		colon := strings.LastIndexByte(address, ':')
		if colon < 0 {
			address, colon = address+":0", len(address)
		}
		host := strings.Trim(address[:colon], "[]")
		return net.JoinHostPort(host, address[colon+1:]) + "#" + strconv.Itoa(position+1), nil
	}
	if s.id != 0 {
		return name + "#" + strconv.Itoa(s.id), nil
	}
	return name, nil
}
