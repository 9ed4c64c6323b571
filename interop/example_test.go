package interop

import (
	"log"
	"net"

	"github.com/bradfitz/gomemcache/memcache"
	"github.com/redis/go-redis/v9"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter"
)

// These are the manual's recipes. The Examples are compiled and not run, as their servers are made up.
// memcache_test.go runs rejoin against real ones.

func Example_gomemcache() {
	sel, err := adapter.NewSelector(chash.MultiProbe{}, chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211"), nil)
	if err != nil {
		log.Fatal(err)
	}
	mc := memcache.NewFromSelector(sel)

	more, err := adapter.Servers(chash.Nodes("cache3"), map[string]string{"cache3": "10.0.0.3:11211"})
	if err == nil {
		err = sel.Add(more...)
	}
	if err != nil {
		log.Fatal(err)
	}
	_ = mc.Close()
}

// rejoin flushes one server that is down, and then marks it up.
func rejoin(sel *adapter.Selector, server chash.Member[net.Addr]) error {
	alone, err := chash.NewCluster(chash.Modulo{}, server)
	if err != nil {
		return err
	}
	mc := memcache.NewFromSelector(&adapter.Selector{Cluster: alone})
	defer func() { _ = mc.Close() }()
	if err := mc.FlushAll(); err != nil {
		return err
	}
	return sel.MarkUp(server.Name)
}

func Example_goRedis() {
	ring := redis.NewRing(&redis.RingOptions{
		Addrs: map[string]string{"shard1": "10.0.0.1:6379", "shard2": "10.0.0.2:6379"},
		NewConsistentHash: func(shards []string) redis.ConsistentHash {
			return adapter.RedisRing{Strategy: chash.MultiProbe{}}.New(shards)
		},
	})
	_ = ring.Close()
}
