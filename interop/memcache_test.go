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
