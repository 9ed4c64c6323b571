package adapter_test

import (
	"fmt"
	"log"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter"
	"github.com/chash/chash/compat"
)

func ExampleNewSelector() {
	// twemproxy hashes the aliases, and we dial the addresses.
	sel, err := adapter.NewSelector(compat.Twemproxy{}, chash.Nodes("server1", "server2"), map[string]string{
		"server1": "10.0.0.1:11211",
		"server2": "/run/memcached.sock",
	})
	if err != nil {
		log.Fatal(err)
	}
	// mc := memcache.NewFromSelector(sel)
	fmt.Println(sel.PickServer("user:42"))
	// Output: /run/memcached.sock <nil>
}

func ExampleRedisRing() {
	ring := adapter.RedisRing{Strategy: chash.MultiProbe{}, Weights: map[string]int{"big": 4}}
	// In redis.RingOptions:
	//	NewConsistentHash: func(shards []string) redis.ConsistentHash { return ring.New(shards) },
	fmt.Println(ring.New([]string{"small", "big"}).Get("user:42"))
	// Output: big
}
