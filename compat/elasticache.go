package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
)

// ElastiCache is AWS's ElastiCache Cluster Client for Java 1.2.4, a fork of
// [Spymemcached] with the same class names and settings, but another ring.
//
// HashSHA384 takes the place of HashMD5, and is what it calls KETAMA_HASH. A label
// never holds a configured name, so spell a node "ip:port". LibmemcachedLabels see
// an IP's reverse name: if it has one, spell the node "reversename:port".
type ElastiCache Spymemcached

var spyOfAWS = spyFork{"elasticache", HashSHA384, profile.JavaAddress.WithoutName}

var elastiCache = profile.Client{
	Name: spyOfAWS.name,
	Settings: profile.Configure(func(s *ElastiCache) []setting.Setting {
		return spyOfAWS.settings((*Spymemcached)(s))
	}),
	Variants: spyOfAWS.variants(),
}

// New implements [chash.Strategy].
func (s ElastiCache) New(nodes []chash.Node) (chash.Locator, error) {
	return spyOfAWS.build(Spymemcached(s), nodes)
}
