package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
)

// GoRedis is the Ring of redis/go-redis, which is [chash.Rendezvous] with
// [chash.HashTags] and no weights. A node's name is the shard's name in
// RingOptions.Addrs, not its address.
type GoRedis struct{}

var goRedis = profile.Describe[GoRedis]("go-redis", nil)

// New implements [chash.Strategy].
func (GoRedis) New(nodes []chash.Node) (chash.Locator, error) {
	if _, err := new(options).Unweighted("go-redis", nodes); err != nil {
		return nil, err
	}
	return chash.HashTags(chash.Rendezvous{}).New(nodes)
}
