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
//	NewConsistentHash: func(shards []string) redis.ConsistentHash {
//		return adapter.RedisRing{Strategy: chash.Ring{}}.New(shards)
//	},
//
// The Ring calls New with the live shards whenever they change, so choose a
// strategy that can lose any node: Rendezvous, Table, a ring, or Maglev. Modulo,
// Jump and JumpBack work, but move other shards' keys when one dies.
//
// Those three also depend on the order of the shards, which New sorts as text. So
// "shard10" comes before "shard2", and adding it to shard0 through shard9 moves 81%
// of the keys under Jump, where 9% would do. Pad such numbers from the start, as in
// "shard02", so that a new shard sorts last.
//
// Every command waits while New runs, as the Ring holds its lock. Rendezvous is
// built in microseconds, but a default Table or Maglev takes milliseconds.
//
// The Ring applies hash tags itself, so there is no need for [chash.HashTags].
type RedisRing struct {
	Strategy chash.Strategy // nil means chash.Rendezvous{}

	// Weights are by shard name, and 1 if absent. A weight of 0 does not drain
	// a shard: it counts as 1, as in a chash.Node, and OnError is told so.
	Weights map[string]int

	// OnError is told if the strategy refuses the shards. go-redis has no
	// way to report that, and says that all shards are down. Each call has a
	// goroutine of its own, so it may use the Ring. Nil logs the error.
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
		weight, given := r.Weights[name]
		if given && weight == 0 {
			r.report(fmt.Errorf("%w: 0 for %q counts as 1; to give it no keys, take it out of the Ring",
				chash.ErrInvalidWeight, name))
		}
		nodes[i] = chash.Node{Name: name, Weight: weight}
	}
	if r.Strategy == nil {
		r.Strategy = chash.Rendezvous{}
	}
	l, err := r.Strategy.New(nodes)
	if err != nil {
		r.report(err)
		return consistentHash{}
	}
	return consistentHash{l}
}

func (r RedisRing) report(err error) {
	err = fmt.Errorf("placing the shards of a go-redis Ring: %w", err)
	if r.OnError == nil {
		log.Print(err)
		return
	}
	go r.OnError(err) // the caller holds the Ring's lock
}

type consistentHash struct{ locator chash.Locator }

func (h consistentHash) Get(key string) string {
	if h.locator == nil {
		return ""
	}
	return h.locator.Locate(key)
}
