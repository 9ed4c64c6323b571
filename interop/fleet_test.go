package interop

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/bradfitz/gomemcache/memcache"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter"
	"github.com/chash/chash/internal/testkit"
)

// aliased names the servers, so that the placement is the same on every run.
func aliased(addresses []string, from, to int) (nodes []chash.Node, byName map[string]string) {
	byName = make(map[string]string)
	for i := from; i < to; i++ {
		name := fmt.Sprint("cache", i)
		nodes, byName[name] = append(nodes, chash.Node{Name: name}), addresses[i]
	}
	return nodes, byName
}

func TestGrowingFromFiveToSix(t *testing.T) {
	_, addresses := startFleet(t, 6)
	five, byName := aliased(addresses, 0, 5)
	sixth, err := adapter.Servers(aliased(addresses, 5, 6))
	testkit.Must(t, err)
	for _, s := range []chash.Strategy{
		chash.Modulo{}, chash.Ketama{}, chash.FNVRing{}, chash.Ring{}, chash.Jump{},
		chash.JumpBack{}, chash.Rendezvous{}, chash.Table{}, chash.Maglev{},
	} {
		name, sel := fmt.Sprintf("%T", s), selector(t, s, five, byName)
		client, keys := newGoStore(t, sel), keysFor(name)
		client.write(t, keys)
		testkit.Must(t, sel.Add(sixth...))

		got, want := float64(client.hits(t, keys))/keyCount, 5.0/6
		if name == "chash.Modulo" {
			want = 1.0 / 6
		}
		t.Logf("%s keeps a hit rate of %.3f", name, got)
		if math.Abs(got-want) > 3/math.Sqrt(160)/6 { // three standard errors of a ring node's share
			t.Errorf("%s: want about %.3f", name, want)
		}
	}
}

func TestLosingAServerUnderLoad(t *testing.T) {
	const victim, readers = 2, 4
	for _, s := range []chash.Strategy{chash.Ketama{}, chash.Jump{}, chash.Modulo{}} {
		servers, addresses := startFleet(t, 5)
		nodes, byName := aliased(addresses, 0, 5)
		sel, l, keys := selector(t, s, nodes, byName), testkit.New(t, s, nodes), keysFor("load")
		client := newGoStore(t, sel)
		client.MaxIdleConns = readers
		client.write(t, keys)

		// The readers kill the server halfway, and mark it down when it fails.
		var reads atomic.Int64
		var wg sync.WaitGroup
		for part := range slices.Chunk(keys, keyCount/readers) {
			wg.Go(func() {
				for _, key := range part {
					if reads.Add(1) == keyCount/2 {
						servers[victim].kill()
					}
					_, err := client.Get(key)
					if l.Index(key) == victim && err != nil {
						err = sel.MarkDown(nodes[victim].Name)
					}
					if err != nil {
						t.Errorf("%T: key %q of a live server: %v", s, key, err)
					}
				}
			})
		}
		wg.Wait()

		// On a slow machine, the others may have finished during the kill.
		testkit.Must(t, sel.MarkDown(nodes[victim].Name))
		lost := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return l.Index(key) != victim })
		if hits := client.hits(t, keys); hits != keyCount-len(lost) || client.hits(t, lost) != 0 {
			t.Errorf("%T: %d keys are lost, and the server held %d", s, keyCount-hits, len(lost))
		}
		client.write(t, lost)
		if hits := client.hits(t, keys); hits != keyCount {
			t.Errorf("%T: after a refill, %d keys are found", s, hits)
		}
	}
}

func TestKindsOfAddress(t *testing.T) {
	dir, err := os.MkdirTemp("", "mc") // short, as a socket's path must be
	testkit.Must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	names := []string{
		startMemcached(t, filepath.Join(dir, "sock")).address,
		"cache.example/" + startMemcached(t, anyPort(t)).address,
	}
	if address := release(testkit.Listen("::1")); address != "" {
		names = append(names, startMemcached(t, address).address)
	} else {
		t.Log("this machine has no IPv6 loopback")
	}
	client, keys := newGoStore(t, selector(t, chash.Ring{}, chash.Nodes(names...), nil)), keysFor("kinds")[:300]
	client.write(t, keys)
	if hits := client.hits(t, keys); hits != len(keys) {
		t.Errorf("%d of %d keys are found", hits, len(keys))
	}
	testkit.Must(t, client.FlushAll())
	if _, err := client.Get(keys[0]); !errors.Is(err, memcache.ErrCacheMiss) || client.hits(t, keys) != 0 {
		t.Errorf("after FlushAll: %v", err)
	}
}
