package compat

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
)

// clients lists every client. Each is declared in the file of its name. Where
// several place keys alike, detection names the earlier first.
var clients = []profile.Client{
	libmemcached, pylibmc, libketama, // C
	spymemcached, elastiCache, xmemcached, // Java
	phpMemcache, phpMhash, // PHP
	dalli,                                  // Ruby
	pymemcache, pythonMemcached, uhashring, // Python
	nodeMemcached, nodeHashring, memjs, // Node
	enyim, enyimCore, beIT, fnvRingCSharp, // .NET
	twemproxy, memcachedProxy, nginx, haproxy, varnish, grpc, envoy, // proxies and balancers
	gomemcache, goRedis, groupcache, serialx, stathat, goZero, buraksezer, // Go
	mcrouter, perlMemcached, perlMemcachedFast, whalin, // more for memcached
	redisCluster, jedis, predis, phpRedis, redisRB, // Redis
	kafka,
}

func clientsByName() map[string]profile.Client {
	byName := make(map[string]profile.Client)
	for _, c := range clients {
		byName[c.Name], byName[cmp.Or(c.Alias, c.Name)] = c, c
	}
	return byName
}

// Clients returns the names that [Client] takes, sorted.
func Clients() []string { return slices.Sorted(maps.Keys(clientsByName())) }

// Profiles yields each client once, by name, with a strategy that places keys as it does by default.
func Profiles() iter.Seq2[string, chash.Strategy] {
	return func(yield func(string, chash.Strategy) bool) {
		for _, c := range clients {
			if !yield(c.Name, c) {
				return
			}
		}
	}
}

// Client returns the profile of the named client, for settings in the client's
// own words, which docs/clients/ lists. An absent one has the client's default.
//
// Letter case matters only in a value that is itself hashed. True may also be
// spelled yes, on or 1, and false likewise. Nothing is ignored: an unknown
// client, setting or value gets an error that lists the valid ones and wraps
// [chash.ErrInvalidOption].
func Client(name string, settings map[string]string) (chash.Strategy, error) {
	c, err := setting.Find(clientsByName(), name)
	if err != nil {
		return nil, fmt.Errorf("%w: unknown client %q; %w", chash.ErrInvalidOption, name, err)
	}
	s, err := c.Settings(setting.NewSet(name, settings))
	if err != nil {
		return nil, err
	}
	// Settings that are valid one by one may be at odds with each other. New checks them before the nodes.
	if _, err := s.New(nil); !errors.Is(err, chash.ErrNoNodes) {
		return nil, err
	}
	return s, nil
}
