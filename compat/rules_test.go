package compat_test

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

// These are the rules that no recording shows.

func TestRefusals(t *testing.T) {
	one, heavy := testkit.Nodes(1), testkit.Nodes(1, 500_000)
	for _, c := range []struct {
		strategy chash.Strategy
		nodes    []chash.Node
		want     error
		mention  string
	}{
		{compat.Nginx{Mode: compat.ModeKetama}, one, chash.ErrInvalidOption, "[Modulo Consistent]"},
		{compat.PHPMemcache{Hash: compat.HashMD5}, one, chash.ErrInvalidOption, "[CRC32 FNV32a]"},
		{compat.Xmemcached{PoolSize: -1}, one, chash.ErrInvalidOption, "PoolSize"},
		{compat.Groupcache{Replicas: -1}, one, chash.ErrInvalidOption, "Replicas"},
		{compat.Spymemcached{Mode: compat.ModeKetama}, chash.Nodes("cache1:11211"),
			chash.ErrInvalidName, "cache1/IP:11211"},
		{compat.Dalli{}, chash.Nodes("cache1:11211:2"), chash.ErrInvalidName, "weight"},
		{compat.Dalli{}, chash.Nodes("/mc.sock:2"), chash.ErrInvalidName, "weight"},
		{compat.Twemproxy{}, chash.Nodes("cache1:11211:2"), chash.ErrInvalidName, "weight"},
		{compat.Twemproxy{}, chash.Nodes("a", "a:11211"), chash.ErrDuplicateName, `"a:11211"`},
		{compat.Spymemcached{}, heavy, chash.ErrInvalidWeight, "no weights"},
		{compat.GoRedis{}, heavy, chash.ErrInvalidWeight, "no weights"},
		{compat.BeIT{}, heavy, chash.ErrInvalidWeight, "no weights"},
		{compat.PHPMemcache{}, heavy, chash.ErrTooLarge, "419430"},
		{compat.Nginx{Mode: compat.ModeConsistent}, heavy, chash.ErrTooLarge, "419430"},
		{compat.Xmemcached{Mode: compat.ModeElection}, heavy, chash.ErrTooLarge, "262144"},
		{compat.Groupcache{Replicas: 1 << 16}, testkit.Nodes(1025), chash.ErrTooLarge, "points"},
		{compat.Uhashring{}, heavy, chash.ErrTooLarge, "104857"},
		{compat.Uhashring{Vnodes: -1}, one, chash.ErrInvalidOption, "Vnodes"},
		{compat.NodeHashring{VnodeCount: 1}, testkit.Nodes(49), chash.ErrTooLarge, "no points"},
		{compat.Buraksezer{BeforeV1: true}, testkit.Nodes(272), chash.ErrTooLarge, "no room"},
		{compat.Buraksezer{BeforeV1: true, ReplicationFactor: 1}, one, chash.ErrTooLarge, "no room"},
		{compat.Buraksezer{Load: math.NaN()}, one, chash.ErrInvalidOption, "Load"},
		{compat.Pylibmc{}, chash.Nodes("/mc.sock", "a"), chash.ErrInvalidName, "mix"},
		{compat.Pylibmc{Distribution: "consistent_ketama"}, one, chash.ErrInvalidOption, "consistent ketama"},
		{compat.Enyim{}, chash.Nodes("cache1:11211"), chash.ErrInvalidName, "IP:port"},
		{compat.ElastiCache{Hash: compat.HashMD5}, one, chash.ErrInvalidOption, "SHA384"},
		{compat.HAProxy{}, testkit.Nodes(1, 257), chash.ErrInvalidWeight, "256"},
		{compat.HAProxy{Mode: compat.ModeConsistent}, chash.Nodes("a#1", "b#01"), chash.ErrInvalidName, "that id too"},
		{compat.HAProxy{Mode: compat.ModeConsistent}, chash.Nodes("a#0"), chash.ErrInvalidName, "from 1"},
		{compat.HAProxy{Mode: compat.ModeConsistent, HashKey: "addr"}, chash.Nodes("a:1"), chash.ErrInvalidName, "IP"},
		{compat.Envoy{Mode: compat.ModeMaglev, TableSize: 5_000_011}, append(testkit.Nodes(999), chash.Node{
			Name: "big", Weight: 1e6}), chash.ErrTooLarge, "rounds"},
		{compat.Mcrouter{}, heavy, chash.ErrInvalidWeight, "WeightedCh3"},
		{compat.Mcrouter{Weights: "1"}, heavy, chash.ErrInvalidWeight, "list of weights"},
		{compat.Mcrouter{Hash: compat.HashWeightedCh3, WeightScale: 10}, heavy, chash.ErrInvalidWeight, "weight_scale"},
		{compat.PerlMemcachedFast{WeightScale: 3}, one, chash.ErrInvalidWeight, "0.5"},
		{compat.PerlMemcachedFast{WeightScale: 3, KetamaPoints: 1}, one, chash.ErrInvalidWeight, "no points"},
		{compat.PerlMemcachedFast{KetamaPoints: 150}, heavy, chash.ErrTooLarge, "75000000 points"},
		{compat.PerlMemcachedFast{}, testkit.Nodes(1<<15 + 1), chash.ErrTooLarge, "32768"},
		{compat.Whalin{Hash: compat.HashMD5}, testkit.Nodes(200, 500_000), chash.ErrTooLarge, "overflows"},
		{compat.RedisCluster{Slots: "0-16383,"}, one, chash.ErrInvalidOption, "2 entries for 1"},
		{compat.RedisCluster{}, testkit.Nodes(1<<14 + 1), chash.ErrTooLarge, "16384"},
		{compat.Jedis{}, heavy, chash.ErrTooLarge, "104857"},
		{compat.Predis{}, chash.Nodes("tcp://a:6379"), chash.ErrInvalidName, "scheme"},
		{compat.PHPRedis{Consistent: true}, chash.Nodes(strings.Repeat("a", 61)), chash.ErrInvalidName, "60 bytes"},
		{compat.Kafka{}, heavy, chash.ErrInvalidWeight, "no weights"},
		{compat.Kafka{Partitioner: "crc32"}, one, chash.ErrInvalidOption, "consistent_random"},
		{compat.MemcachedProxy{Mode: compat.ModeConsistent}, chash.Nodes("a"), chash.ErrInvalidName, "host:port"},
		{compat.MemcachedProxy{Mode: compat.ModeConsistent}, chash.Nodes("11211"), chash.ErrInvalidName, "host:port"},
		{compat.MemcachedProxy{Mode: compat.ModeConsistent}, chash.Nodes("a:b"), chash.ErrInvalidName, "host:port"},
		{compat.MemcachedProxy{Filter: "bogus"}, one, chash.ErrInvalidOption, `Filter is "bogus"`},
		{compat.HAProxy{Mode: compat.ModeConsistent}, chash.Nodes("a#2147483648"), chash.ErrInvalidName, "from 1"},
		{compat.SortedLibmemcached{}, chash.Nodes("a:b"), chash.ErrInvalidName, `"a:b"`},
		{compat.Xmemcached{Mode: compat.ModePHP, PoolSize: 1 << 16}, heavy, chash.ErrTooLarge, "32767"},
	} {
		if _, err := c.strategy.New(c.nodes); !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.mention) {
			t.Errorf("%#v: got %v, want %v with %q", c.strategy, err, c.want, c.mention)
		}
	}
}

func TestRankEndsWhereTheClientGivesUp(t *testing.T) {
	for p, want := range map[line]int{
		"libmemcached": 1, "libketama": 1, "twemproxy": 1, "beit": 1, "fnv-ring-csharp": 1,
		"php-mhash": 1, "gomemcache": 1, "groupcache": 1,
		"spymemcached,failureMode=Cancel": 1, "xmemcached,locator=election,failureMode=true": 1,
		"spymemcached,locator=ketama": 7, "dalli": 20, "php-memcache": 21,
		"spymemcached": 500, "nginx": 500, "pymemcache": 500, "go-redis": 500,
		"pylibmc": 1, "go-zero": 1, "node-memcached": 1, "memjs": 1, "memcached-proxy": 1, "haproxy": 1,
		"varnish,director=hash": 1, "elasticache,locator=ketama": 7, "python-memcached": 10,
		"serialx": 500, "stathat": 500, "node-hashring": 500, "uhashring": 500, "memjs,failover=true": 500,
		"enyim": 500, "enyim-core": 500, "haproxy,hash-type=consistent": 500, "varnish": 500, "grpc": 500,
		"envoy": 500, "envoy,lb_policy=MAGLEV": 500, "buraksezer": 500, "grpc,minRingSize=9,maxRingSize=9": 9,
		"mcrouter": 1, "perl-memcached": 20, "perl-memcached,no_rehash=1": 1, "perl-memcached-fast": 1,
		"whalin,failover=false": 1, "redis-cluster": 1, "jedis": 1, "predis": 1, "phpredis": 1,
		"redis-rb": 1, "kafka": 1,
	} {
		l, longest := testkit.New(t, p.strategy(t), testkit.Nodes(500)), 0
		for _, key := range testkit.Keys(100) {
			longest = max(longest, len(l.Rank(nil, key, math.MaxInt)))
		}
		if longest != want {
			t.Errorf("%s: the longest rank has %d nodes, want %d", p, longest, want)
		}
	}
}

func TestEquivalences(t *testing.T) {
	keys := vectors.Keys(t)
	owners := func(s chash.Strategy, nodes []chash.Node, suffix string) []int {
		suffixed := slices.Clone(keys)
		for i := range suffixed {
			suffixed[i] += suffix
		}
		return chash.IndexAll(testkit.New(t, s, nodes), nil, suffixed)
	}
	nodes, gwhalin := testkit.Nodes(9), compat.Xmemcached{Mode: compat.ModeKetama, GwhalinLabels: true}
	otherHash, ketama := gwhalin, compat.Libmemcached{Mode: compat.ModeKetama}
	otherHash.Hash = compat.HashFNV32
	aws, haproxy := compat.ElastiCache{Mode: compat.ModeKetama}, compat.HAProxy{Mode: compat.ModeConsistent}
	byAddress := compat.HAProxy{Mode: compat.ModeConsistent, HashKey: "addr"}
	for rule, pair := range map[string][2][]int{
		"libketama stops at a NUL": {owners(compat.Libketama{}, nodes, "\x00more"),
			owners(chash.Ketama{}, nodes, "")},
		"a socket drops 11211": {owners(ketama, chash.Nodes("/a:0", "/b:11211"), ""),
			owners(ketama, chash.Nodes("/a:0", "/b"), "")},
		"go-zero's plain weight is 100": {owners(compat.GoZero{}, nodes, ""),
			owners(compat.GoZero{}, testkit.Nodes(9, 100, 700), "")},
		"ElastiCache drops a name": {owners(aws, chash.Nodes("a/10.0.0.1:1", "b/10.0.0.2:1"), ""),
			owners(aws, chash.Nodes("10.0.0.1:1", "10.0.0.2:1"), "")},
		"HAProxy counts past an id": {owners(haproxy, chash.Nodes("a", "b#1", "c"), ""),
			owners(haproxy, chash.Nodes("a#2", "b#1", "c#4"), "")},
		"HAProxy hashes an address without its id": {owners(byAddress, chash.Nodes("10.0.0.1:1#7", "10.0.0.2:1#8"), ""),
			owners(byAddress, chash.Nodes("10.0.0.1:1", "10.0.0.2:1"), "")},
		"go-zero has at least 100 replicas": {owners(compat.GoZero{Replicas: 7}, nodes, ""),
			owners(compat.GoZero{}, nodes, "")},
		"libmemcached's modulo ignores the names": {owners(compat.Libmemcached{}, chash.Nodes("a:b", "c:d"), ""),
			owners(compat.Libmemcached{}, nodes[:2], "")},
		"modulo ignores the pool, whatever the weights": {
			owners(compat.Xmemcached{PoolSize: 1 << 16}, testkit.Nodes(2, 50_000), ""),
			owners(compat.Xmemcached{}, testkit.Nodes(2, 50_000), "")},
		"mcrouter's missing weights are 0.5": {owners(compat.Mcrouter{Weights: "1"}, nodes[:3], ""),
			owners(compat.Mcrouter{Hash: compat.HashWeightedCh3, WeightScale: 2}, testkit.Nodes(3, 2, 1, 1), "")},
		"mcrouter drops surplus weights": {owners(compat.Mcrouter{Weights: "1,1,0"}, nodes[:2], ""),
			owners(compat.Mcrouter{}, nodes[:2], "")},
		"Predis spells an address out": {owners(compat.Predis{}, chash.Nodes("a", "[::1]:7", "[::2]"), ""),
			owners(compat.Predis{}, chash.Nodes("a:6379", "::1:7", "::2:6379"), "")},
		"Perl's clients agree on whole weights": {owners(compat.PerlMemcachedFast{}, testkit.Nodes(300, 7, 1, 150), ""),
			owners(compat.PerlMemcached{}, testkit.Nodes(300, 7, 1, 150), "")},
		"gwhalin ignores the hash": {owners(otherHash, nodes, ""), owners(gwhalin, nodes, "")},
		"modulo ignores the pool": {owners(compat.Xmemcached{PoolSize: 3}, nodes, ""),
			owners(compat.Xmemcached{}, nodes, "")},
		"Java reads bad bytes as one": {owners(compat.Spymemcached{}, nodes, "\xff"),
			owners(compat.Spymemcached{}, nodes, "\ufffd")},
	} {
		if !slices.Equal(pair[0], pair[1]) {
			t.Errorf("broken: %s", rule)
		}
	}
}

func TestWhalinRanksTheNodesThatItCanReach(t *testing.T) {
	for _, c := range []struct {
		hash    compat.Hash
		weights []int
		want    []int
	}{
		{compat.HashNative, []int{300, 1, 2}, []int{0, 1, 2}},
		{compat.HashCRC32, []int{20_000, 12_767, 1, 9}, []int{0, 1, 2}},
		{compat.HashCRC32, []int{20_000, 12_768, 9}, []int{0, 1}},
		{compat.HashMD5, []int{500, 1, 500}, []int{0, 2}},
	} {
		l := testkit.New(t, compat.Whalin{Hash: c.hash}, testkit.Nodes(len(c.weights), c.weights...))
		if rank := l.Rank(nil, "user:42", math.MaxInt); !slices.Equal(slices.Sorted(slices.Values(rank)), c.want) {
			t.Errorf("%s over %v: the rank is %v", c.hash, c.weights, rank)
		}
	}
}

// Until it overflows, a hash in 33 leaves a short key on one of three nodes whatever comes before it.
func TestWhalinStopsWhereTheClientWouldNot(t *testing.T) {
	testkit.OnlyLong(t)
	l := testkit.New(t, compat.Whalin{Hash: compat.HashOldCompat}, testkit.Nodes(3))
	if rank := l.Rank(nil, "a", 3); !slices.Equal(rank, []int{'a' % 3}) {
		t.Errorf("the rank is %v", rank)
	}
}

// The dot of Java's pattern \{(.+?)\} matches none of Java's line terminators.
func TestAJedisTagStaysOnOneLine(t *testing.T) {
	l := testkit.New(t, compat.Jedis{KeyTags: true}, testkit.Nodes(9))
	plain := testkit.New(t, compat.Jedis{}, testkit.Nodes(9))
	for _, end := range []string{"\n", "\r", "\u0085", "\u2028", "\u2029"} {
		for _, tag := range testkit.Keys(10) {
			key := "{a" + end + "}{" + tag + "}"
			if got, want := l.Index(key), plain.Index(tag); got != want {
				t.Errorf("key %q goes to node %d, want %d", key, got, want)
			}
		}
	}
}

// Without a default port, hashring hashes each name whole, even if what follows its colon is no number.
func TestNodeHashringDropsNoPortByDefault(t *testing.T) {
	nodes := chash.Nodes("cache:a", "cache:b", "cache:0")
	l := testkit.New(t, compat.NodeHashring{}, nodes)
	owners := slices.Sorted(slices.Values(chash.IndexAll(l, nil, testkit.Keys(100))))
	if got := slices.Compact(owners); len(got) != len(nodes) {
		t.Errorf("only the nodes %v have keys", got)
	}
}

func TestPHPRedisKeepsAHashOfZeroOnTheList(t *testing.T) {
	if got := testkit.New(t, compat.PHPRedis{Algorithm: "crc32b"}, testkit.Nodes(3)).Index("{}9"); got != 2 {
		t.Errorf("got node %d", got)
	}
}

func TestPredisLooksForATagAfterPrefixing(t *testing.T) {
	prefixed := testkit.New(t, compat.Predis{Prefix: "app{"}, testkit.Nodes(9))
	plain := testkit.New(t, compat.Predis{}, testkit.Nodes(9))
	for _, key := range testkit.Keys(20) {
		if got, want := prefixed.Index(key+"}{more}"), plain.Index(key); got != want {
			t.Fatalf("key %q goes to node %d, want %d", key, got, want)
		}
	}
}

func TestXDSRoundsNoWeightDownToZero(t *testing.T) {
	if strconv.IntSize < 64 {
		t.Skip("the weights need a 64-bit int")
	}
	l := testkit.New(t, compat.GRPC{XDS: true}, testkit.Nodes(3, 1, math.MaxInt32, math.MaxInt32))
	if rank := l.Rank(nil, "k", 3); len(rank) != 3 { // the light node sorts first, and so gets a point
		t.Errorf("the rank is %v", rank)
	}
}

func TestSortedHostsComparePortsAsNumbers(t *testing.T) {
	sorted := testkit.New(t, compat.SortedLibmemcached{}, chash.Nodes("a:11211", "a-:1", "a:900", "/s:0"))
	want := testkit.New(t, compat.Libmemcached{}, chash.Nodes("/s:0", "a:900", "a:11211", "a-:1"))
	for _, key := range testkit.Keys(50) {
		if sorted.Locate(key) != want.Locate(key) {
			t.Fatalf("key %q goes to %s, want %s", key, sorted.Locate(key), want.Locate(key))
		}
	}
}

func TestMhashRingTakesTheCeiling(t *testing.T) {
	keys, recorded := vectors.Keys(t), vectors.Hashes(t, "php-mhash")["mhash"]
	points := recorded[:20] // keys serve as names, since their hashes are on record
	l := testkit.New(t, compat.PHPMhash{Mode: compat.ModeConsistent}, chash.Nodes(keys[:20]...))
	for i, key := range keys {
		want := 0
		for node, point := range points {
			if point-recorded[i] < points[want]-recorded[i] { // the distance round the ring
				want = node
			}
		}
		if got := l.Index(key); got != want {
			t.Fatalf("key %q goes to node %d, want %d", key, got, want)
		}
	}
}
