package interop

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/testkit"
)

// A redisStore sends each key to the server that a locator names.
type redisStore struct {
	locator chash.Locator
	servers []*redis.Client
}

func (s redisStore) write(t *testing.T, keys []string) {
	for _, key := range keys {
		testkit.Must(t, s.servers[s.locator.Index(key)].Set(t.Context(), key, key, 0).Err())
	}
}

func (s redisStore) hits(t *testing.T, keys []string) (hits int) {
	for _, key := range keys {
		if s.servers[s.locator.Index(key)].Get(t.Context(), key).Val() == key {
			hits++
		}
	}
	return hits
}

func TestSharingShardsWithPHPRedis(t *testing.T) {
	path := phpWith(t, "redis")
	nodes, servers := startShards(t, 5, startRedis)
	share := func(s compat.PHPRedis, count int) {
		t.Run(fmt.Sprint("consistent=", s.Consistent, ",algorithm=", s.Algorithm), func(t *testing.T) {
			settings := map[string]any{"consistent": s.Consistent}
			if s.Algorithm != "" {
				settings["algorithm"] = s.Algorithm
			}
			options, err := json.Marshal(settings)
			testkit.Must(t, err)
			theirs := newScript(nodes, path, "testdata/redisarray.php", string(options))
			ours := redisStore{testkit.New(t, s, nodes), servers}
			wrong := redisStore{testkit.New(t, chash.Ring{}, nodes), servers}
			checkSharing(t, theirs, ours, wrong, func(prefix string) []string {
				return append(keysFor(t.Name() + prefix)[:count], oddKeys(t.Name()+prefix)...)
			})
		})
	}
	share(compat.PHPRedis{}, 3000)
	share(compat.PHPRedis{Consistent: true}, 3000)
	for i, algorithm := range slices.Sorted(maps.Keys(profile.PHPHashes)) {
		// The CRC of an empty tag is 0, on which the client crashes unless it has a ring.
		consistent := i%2 == 0 || strings.HasPrefix(algorithm, "crc")
		share(compat.PHPRedis{Consistent: consistent, Algorithm: algorithm}, 150)
	}
}
