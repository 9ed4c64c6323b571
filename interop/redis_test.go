package interop

import (
	"fmt"
	"net"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

func startRedis(t *testing.T) string { return startRedisWith(t) }

func startRedisWith(t *testing.T, args ...string) string {
	address := anyPort(t)
	host, port, _ := net.SplitHostPort(address)
	args = append(args, "--bind", host, "--port", port, "--save", "")
	return start(t, address, program(t, "redis-server", "redis-server"), args...).address
}

// startShards starts n servers, and connects to each.
func startShards(t *testing.T, n int, start func(*testing.T) string) (nodes []chash.Node, servers []*redis.Client) {
	for range n {
		address := start(t)
		server := redis.NewClient(&redis.Options{Addr: address})
		t.Cleanup(func() { _ = server.Close() })
		nodes, servers = append(nodes, chash.Node{Name: address, Weight: 1}), append(servers, server)
	}
	return nodes, servers
}

// oddKeys returns keys on whose hash tags the Redis clients differ, and that memcached would refuse.
func oddKeys(text string) (keys []string) {
	for _, shape := range []string{"{}%s", "{}{%s}", "{{%s}}", "}{%s}", "{%s", "\x00{%s}", "{\x00%s}", "é \xff%s"} {
		keys = append(keys, fmt.Sprintf(shape, text))
	}
	return keys
}

func newRing(t *testing.T, options *redis.RingOptions) *redis.Ring {
	ring := redis.NewRing(options)
	t.Cleanup(func() { _ = ring.Close() })
	return ring
}

func TestRedisRing(t *testing.T) {
	shards, keys := make(map[string]string), keysFor("redis")
	for i := range 3 {
		shards[fmt.Sprint("shard", i)] = startRedis(t)
	}
	through := func(s chash.Strategy) *redis.Ring {
		return newRing(t, &redis.RingOptions{
			Addrs: shards,
			NewConsistentHash: func(shards []string) redis.ConsistentHash {
				return adapter.RedisRing{Strategy: s}.New(shards)
			},
		})
	}
	write := func(ring *redis.Ring) {
		for _, key := range keys {
			testkit.Must(t, ring.Set(t.Context(), key, key, 0).Err())
		}
	}
	hits := func(ring *redis.Ring) (n int) {
		for _, key := range keys {
			if ring.Get(t.Context(), key).Val() == key {
				n++
			}
		}
		return n
	}

	write(newRing(t, &redis.RingOptions{Addrs: shards}))
	for _, s := range []chash.Strategy{nil, compat.GoRedis{}} {
		if n := hits(through(s)); n != keyCount {
			t.Errorf("%T finds %d of the stock Ring's keys", s, n)
		}
	}
	if n := hits(through(chash.Jump{})); n > keyCount/2 {
		t.Errorf("the wrong strategy finds %d keys too", n)
	}

	// Each Ring lists the shards in an order of its own.
	write(through(chash.Jump{}))
	for range 3 {
		if n := hits(through(chash.Jump{})); n != keyCount {
			t.Errorf("Jump finds %d of its own keys", n)
		}
	}
}
