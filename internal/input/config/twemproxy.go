package config

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/input/nodefile"
)

func outlineTwemproxy(text, file string) (pools []outline, err error) {
	root, err := parseYAML(text, file)
	if err != nil || root == nil || root.Kind != yaml.MappingNode {
		return nil, err
	}
	servers, distribution := make(map[*yaml.Node]*yaml.Node), make(map[*yaml.Node]*yaml.Node)
	for key, pool := range pairs(root) {
		if pool.Kind != yaml.MappingNode && !isNull(pool) {
			return nil, fmt.Errorf("%s:%d: want a pool under %.80q; indent the settings of a pool below its name",
				file, key.Line, key.Value)
		}
		if find(pool, "servers", servers) != nil {
			d := find(pool, "distribution", distribution)
			hashes := d == nil || d.Value != "random"
			pools = append(pools, outline{key.Value, hashes, func(b *builder) { buildTwemproxy(b, pool) }})
		}
	}
	return pools, nil
}

// These do not affect placement, or as auto_eject_hosts does, only once a server fails.
var twemproxyHarmless = wordSet(`auto_eject_hosts backlog client_connections listen preconnect redis redis_auth
	redis_db reuseport server_connections server_failure_limit server_retry_timeout tcpkeepalive timeout`)

func buildTwemproxy(b *builder, pool *yaml.Node) {
	b.Client = "twemproxy"
	twice := func(key *yaml.Node) { b.fail(key.Line, fmt.Errorf("%.80q is set twice", key.Value)) }
	eachField(pool, twice, func(key, value *yaml.Node) {
		switch name := key.Value; {
		case name == "servers":
			twemproxyServers(b, value)
		case name == "distribution", name == "hash", name == "hash_tag":
			var text string
			if value.Kind != yaml.ScalarNode || value.Decode(&text) != nil {
				b.fail(key.Line, fmt.Errorf("want text for %s; put it in double quotes", name))
			}
			b.set(key.Line, name, text)
		case !twemproxyHarmless[name]:
			b.warn(key.Line, name, "is no setting of twemproxy, and is ignored")
		}
	})
}

func twemproxyServers(b *builder, list *yaml.Node) {
	if list.Kind != yaml.SequenceNode && !isNull(list) {
		b.fail(list.Line, errors.New("want a list of servers, each after a dash"))
	}
	var hashed []string // the name of each server, as the proxy hashes it
	lineOf := make(map[string]int)
	for _, item := range list.Content {
		text := strings.TrimSpace(resolve(item).Value)
		server, err := nodefile.ParseTwemproxy(text)
		if hasVariable(text) && (err != nil || server.Alias == "") {
			err = needsValue(text)
		}
		weight, badWeight := number("weight", server.Weight, 1)
		name := cmp.Or(server.Alias, server.Address)
		b.fail(item.Line, cmp.Or(err, badWeight))
		if first, repeated := lineOf[name]; repeated {
			b.fail(item.Line, fmt.Errorf("%w: %.80q is on line %d too", chash.ErrDuplicateName, name, first))
		}
		b.add(item.Line, Server{Name: name, Spelled: name, Address: server.Address, Weight: weight})
		if b.err != nil {
			return
		}
		if hasVariable(server.Alias) {
			b.warn(item.Line, server.Alias, unexpanded+", and is hashed as it stands")
		}
		// The profile would change or refuse such an alias, unless told that it is one.
		if hashedAddress(server.Alias) != server.Alias || nodeset.EndsInWeight(server.Alias) {
			b.Settings["aliases"] = "true"
		}
		lineOf[name], hashed = item.Line, append(hashed, cmp.Or(server.Alias, hashedAddress(server.Address)))
	}
	if b.Settings["aliases"] != "" {
		for i, name := range hashed {
			b.Servers[i].Spelled = name
		}
	}
}

func hashedAddress(address string) string {
	if strings.HasPrefix(address, "/") {
		return address + ":"
	}
	return strings.TrimSuffix(address, ":11211")
}
