package interop

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/bradfitz/gomemcache/memcache"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter"
	"github.com/chash/chash/internal/testkit"
)

// A store writes each key with itself as its value, and counts those it finds.
type store interface {
	write(t *testing.T, keys []string)
	hits(t *testing.T, keys []string) int
}

const keyCount = 10_000

func keysFor(prefix string) []string {
	keys := make([]string, keyCount)
	for i := range keys {
		keys[i] = fmt.Sprintf([]string{"%s:user:%d", "%s/img/%d.png", "%s{%d}cart"}[i%3], prefix, i)
	}
	return keys
}

// A goStore is gomemcache.
type goStore struct{ *memcache.Client }

func newGoStore(t *testing.T, sel memcache.ServerSelector) goStore {
	c := memcache.NewFromSelector(sel)
	c.Timeout = 10 * time.Second
	t.Cleanup(func() { _ = c.Close() })
	return goStore{c}
}

func selector(t *testing.T, s chash.Strategy, nodes []chash.Node, addresses map[string]string) *adapter.Selector {
	t.Helper()
	sel, err := adapter.NewSelector(s, nodes, addresses)
	testkit.Must(t, err)
	return sel
}

func (s goStore) write(t *testing.T, keys []string) {
	t.Helper()
	for _, key := range keys {
		testkit.Must(t, s.Set(&memcache.Item{Key: key, Value: []byte(key)}))
	}
}

func (s goStore) hits(t *testing.T, keys []string) (hits int) {
	t.Helper()
	for batch := range slices.Chunk(keys, 200) {
		items, err := s.GetMulti(batch)
		testkit.Must(t, err)
		for key, item := range items {
			if string(item.Value) == key {
				hits++
			}
		}
	}
	return hits
}

// Two processes share three servers. One server is cut off while all keys get new
// values, and the second process is slow to take it back.
func TestRejoinFlushesOnlyThatServer(t *testing.T) {
	_, addresses := startFleet(t, 3)
	nodes, byName := aliased(addresses, 0, 3)
	l, keys := testkit.New(t, chash.MultiProbe{}, nodes), keysFor("rejoin")[:300]
	ofOthers := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return l.Index(key) == 0 })
	first, second := selector(t, chash.MultiProbe{}, nodes, byName), selector(t, chash.MultiProbe{}, nodes, byName)
	quick, slow := newGoStore(t, first), newGoStore(t, second)
	writeStale := func() {
		for _, key := range keys {
			testkit.Must(t, quick.Set(&memcache.Item{Key: key, Value: []byte("stale")}))
		}
	}
	check := func(when string) {
		items, err := quick.GetMulti(keys)
		testkit.Must(t, err)
		if len(items) != len(ofOthers) || quick.hits(t, ofOthers) != len(ofOthers) {
			t.Errorf("%s: %d keys are found, want just the %d of the other servers", when, len(items), len(ofOthers))
		}
	}

	writeStale()
	testkit.Must(t, first.MarkDown(nodes[0].Name))
	testkit.Must(t, second.MarkDown(nodes[0].Name))
	slow.write(t, keys)
	testkit.Must(t, rejoin(first, first.Down()[0]))
	check("after the first process")

	writeStale()
	slow.write(t, keys) // still to the stand-ins
	testkit.Must(t, rejoin(second, second.Down()[0]))
	check("after the second process")

	// The shared client does the opposite: it flushes all but that server.
	writeStale()
	testkit.Must(t, first.MarkDown(nodes[0].Name))
	testkit.Must(t, quick.FlushAll())
	if items, err := slow.GetMulti(keys); err != nil || len(items) != len(keys)-len(ofOthers) {
		t.Errorf("FlushAll leaves %d keys, with the error %v", len(items), err)
	}
}

func TestRejoinLeavesADeadServerDown(t *testing.T) {
	dead := startMemcached(t, anyPort(t))
	sel := selector(t, chash.MultiProbe{}, chash.Nodes(dead.address), nil)
	testkit.Must(t, sel.MarkDown(dead.address))
	dead.kill()
	if err := rejoin(sel, sel.Down()[0]); err == nil || sel.IsUp(dead.address) {
		t.Errorf("got %v, want an error and no mark", err)
	}
}
