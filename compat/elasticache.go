package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
)

// ElastiCache is AWS's ElastiCache Cluster Client for Java 1.2.0 to 1.2.4, a fork of
// [Spymemcached] with the same class names and settings, but another ring. For an
// earlier version, use Spymemcached itself.
//
// HashSHA384 takes the place of HashMD5, and is what it calls KETAMA_HASH. A label
// holds no configured name, so spell a node "ip:port". LibmemcachedLabels see
// an IP's reverse name: if it has one, spell the node "reversename:port".
type ElastiCache Spymemcached

// NamedElastiCache is [ElastiCache] where auto-discovery gives a node's name but no IP.
// The client then resolves the name, and hashes both. Spell such a node "name/ip:port",
// and any other "ip:port".
type NamedElastiCache Spymemcached

var (
	spyOfAWS      = spyFork{"elasticache", HashSHA384, profile.JavaAddress.WithoutName}
	namedSpyOfAWS = spyFork{spyOfAWS.name, spyOfAWS.ketama, spyOriginal.address}
)

var elastiCache = profile.Client{
	Name:     spyOfAWS.name,
	Settings: configureElastiCache,
	Variants: append(spyOfAWS.variants(),
		family{Axes: axes{profile.Is("version", "1.1.2"), profile.Is("locator", "ketama")}},
		family{Axes: axes{
			profile.Is("locator", "ketama"),
			profile.Is("keep_names", "true").AsMinor(),
			profile.Maybe("weights", "true"),
			profile.Maybe("nodeKeyFormat", "LIBMEMCACHED"),
		}},
	),
}

func configureElastiCache(set *settings) (chash.Strategy, error) {
	var s Spymemcached
	var keepNames bool
	var v profile.Version
	spyOfAWS.settings(&s, set)
	set.Bool("keep_names", &keepNames)
	set.Func("version", v.Set)
	if err := set.Apply(); err != nil {
		return nil, err
	}
	switch {
	case v.Before(1, 2, 0): // which keeps names anyway
		if s.Hash == spyOfAWS.ketama {
			s.Hash = spyOriginal.ketama
		}
		return s, nil
	case keepNames:
		return NamedElastiCache(s), nil
	}
	return ElastiCache(s), nil
}

// New implements [chash.Strategy].
func (s ElastiCache) New(nodes []chash.Node) (chash.Locator, error) {
	return spyOfAWS.build(Spymemcached(s), nodes)
}

// New implements [chash.Strategy].
func (s NamedElastiCache) New(nodes []chash.Node) (chash.Locator, error) {
	return namedSpyOfAWS.build(Spymemcached(s), nodes)
}
