package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/chash/chash/internal/input/nodefile"
)

func parseTwemproxy(file source, text []string) (pools []*Pool, err error) {
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(strings.Join(text, "\n")), &document); err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if len(document.Content) == 0 || document.Content[0].Kind != yaml.MappingNode {
		return nil, nil
	}
	for pair := range slices.Chunk(document.Content[0].Content, 2) {
		var fields map[string]yaml.Node
		if err := pair[1].Decode(&fields); err != nil {
			return nil, file.at(pair[0].Line, fmt.Errorf("want a pool under %.80q: %w", pair[0].Value, err))
		}
		if servers, ok := fields["servers"]; ok {
			p := &Pool{Name: pair[0].Value, Client: "twemproxy", Settings: make(map[string]string)}
			p.twemproxySettings(file, fields)
			p.twemproxyServers(file, &servers)
			pools = append(pools, p)
		}
	}
	return pools, nil
}

// These do not affect placement, or as auto_eject_hosts does, only once a server fails.
var twemproxyOthers = strings.Fields("auto_eject_hosts backlog client_connections listen preconnect redis " +
	"redis_auth redis_db reuseport server_connections server_failure_limit server_retry_timeout servers " +
	"tcpkeepalive timeout")

func (p *Pool) twemproxySettings(file source, fields map[string]yaml.Node) {
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		switch field := fields[name]; {
		case name == "distribution", name == "hash", name == "hash_tag":
			var value string
			if field.Decode(&value) != nil {
				p.fail(file, field.Line, fmt.Errorf("want text for %s; put it in double quotes", name))
			}
			p.set(file, field.Line, name, value)
		case !slices.Contains(twemproxyOthers, name):
			p.warn(file, field.Line, fmt.Sprintf("%.80q is no setting of twemproxy, and is ignored", name))
		}
	}
}

func (p *Pool) twemproxyServers(file source, list *yaml.Node) {
	var items []yaml.Node
	if list.Decode(&items) != nil {
		p.fail(file, list.Line, errors.New("want a list of servers, each after a dash"))
	}
	aliased := make([]bool, len(items))
	for i, item := range items {
		server, err := nodefile.ParseTwemproxy(strings.TrimSpace(item.Value))
		weight, badWeight := number("weight", server.Weight, 1)
		p.fail(file, item.Line, cmp.Or(err, badWeight))
		name := cmp.Or(server.Alias, server.Address)
		p.Servers = append(p.Servers, Server{Name: name, Spelled: name, Address: server.Address, Weight: weight})
		aliased[i] = server.Alias != ""
		if strings.HasSuffix(server.Alias, ":11211") || strings.HasPrefix(server.Alias, "/") {
			p.Settings["aliases"] = "true"
		}
	}
	if p.Settings["aliases"] == "" {
		return
	}
	// An alias looks like an address, so each name must be what the proxy hashes.
	for i, s := range p.Servers {
		switch {
		case aliased[i]:
		case strings.HasPrefix(s.Name, "/"):
			p.Servers[i].Spelled += ":"
		default:
			p.Servers[i].Spelled = strings.TrimSuffix(s.Name, ":11211")
		}
	}
}
