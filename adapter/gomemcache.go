package adapter

import (
	"fmt"
	"maps"
	"net"
	"slices"

	"github.com/chash/chash"
)

// A Selector is a ServerSelector for gomemcache's memcache.NewFromSelector.
// Change the servers, or mark them down, through its Cluster.
type Selector struct{ *chash.Cluster[net.Addr] }

// NewSelector returns a selector over [Servers](nodes, addresses).
func NewSelector(s chash.Strategy, nodes []chash.Node, addresses map[string]string) (*Selector, error) {
	servers, err := Servers(nodes, addresses)
	if err != nil {
		return nil, err
	}
	c, err := chash.NewCluster(s, servers...)
	if err != nil {
		return nil, err
	}
	return &Selector{c}, nil
}

// Servers pairs each node with the address to dial, for a [Selector]'s Add or
// Replace. That is its entry in addresses, which may be nil, or else its name.
//
// An address is "host:port", "[IPv6]:port", Java's "name/ip:port", or a Unix
// socket's "/path" or "unix:path", less any ":0" at its end. A host is resolved
// each time it is dialled.
func Servers(nodes []chash.Node, addresses map[string]string) ([]chash.Member[net.Addr], error) {
	servers, unused := make([]chash.Member[net.Addr], len(nodes)), maps.Clone(addresses)
	for i, n := range nodes {
		text, ok := addresses[n.Name]
		if !ok {
			text = n.Name
		}
		addr, ok := parseAddress(text)
		if !ok {
			return nil, fmt.Errorf("%w: node %q needs an address to dial, and %q is neither host:port nor a path",
				chash.ErrInvalidName, n.Name, text)
		}
		servers[i] = chash.Member[net.Addr]{Name: n.Name, Weight: n.Weight, Value: addr}
		delete(unused, n.Name)
	}
	if len(unused) > 0 {
		return nil, fmt.Errorf("%w: there are addresses for %q", chash.ErrUnknownNode, slices.Sorted(maps.Keys(unused)))
	}
	return servers, nil
}

var errNoServer = fmt.Errorf("%w: the key's server is down, and so is any that it may fail over to", chash.ErrNoNodes)

func addressOf(server chash.Member[net.Addr]) (net.Addr, error) {
	if server.Value == nil {
		return nil, fmt.Errorf("%w: member %q has no address; make it with adapter.Servers",
			chash.ErrInvalidName, server.Name)
	}
	return server.Value, nil
}

// PickServer returns the address of the key's owner, always an equal value for
// one server. If the key has no owner, the error wraps [chash.ErrNoNodes].
func (s *Selector) PickServer(key string) (net.Addr, error) {
	if owner, ok := s.Lookup(key); ok {
		return addressOf(owner)
	}
	return nil, errNoServer
}

// Each calls f for each server that is up, and stops at the first error. If
// none is up, it returns [chash.ErrNoNodes]. So the client's FlushAll wipes the
// healthy servers, and one that is down needs a client of its own to be flushed.
func (s *Selector) Each(f func(net.Addr) error) error {
	live := s.Live()
	if len(live) == 0 {
		return chash.ErrNoNodes
	}
	for _, server := range live {
		addr, err := addressOf(server)
		if err != nil {
			return err
		}
		if err := f(addr); err != nil {
			return err
		}
	}
	return nil
}
