package adapter

import (
	"fmt"
	"log"
	"slices"

	"github.com/chash/chash"
)

// RedisRing places the keys of a go-redis Ring. Its zero value agrees with the
// Ring's own default. Set it in redis.RingOptions:
//
//	NewConsistentHash: func(shards []string) redis.ConsistentHash { return adapter.RedisRing{Strategy: chash.Table{}}.New(shards) },
//
// The Ring calls New with the live shards whenever they change, so choose a
// strategy that can lose any node: Rendezvous, Table, a ring, or Maglev. Modulo,
// Jump and JumpBack work, but move other shards' keys when one dies.
//
// The Ring applies hash tags itself, so there is no need for [chash.HashTags].
type RedisRing struct {
	Strategy chash.Strategy // nil means chash.Rendezvous{}
	Weights  map[string]int // by shard name; 1 if absent

	// OnError is told if the strategy refuses the shards. go-redis has no
	// way to report that, and says that all shards are down. Nil logs it.
	OnError func(error)
}

// New returns a redis.ConsistentHash. It sorts the shards, since go-redis gives
// them in random order. With none, Get returns "", as go-redis expects.
func (r RedisRing) New(shards []string) interface{ Get(key string) string } {
	if len(shards) == 0 {
		return consistentHash{}
	}
	nodes := make([]chash.Node, len(shards))
	for i, name := range slices.Sorted(slices.Values(shards)) {
		nodes[i] = chash.Node{Name: name, Weight: r.Weights[name]}
	}
	if r.Strategy == nil {
		r.Strategy = chash.Rendezvous{}
	}
	if r.OnError == nil {
		r.OnError = func(err error) { log.Print(err) }
	}
	l, err := r.Strategy.New(nodes)
	if err != nil {
		r.OnError(fmt.Errorf("placing the shards of a go-redis Ring: %w", err))
		return consistentHash{}
	}
	return consistentHash{l}
}

type consistentHash struct{ locator chash.Locator }

func (h consistentHash) Get(key string) string {
	if h.locator == nil {
		return ""
	}
	return h.locator.Locate(key)
}
