package compat_test

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

func TestClientBuildsTheTypedProfile(t *testing.T) {
	for want, line := range map[chash.Strategy]string{
		compat.Pylibmc{Ketama: true}:                             "pylibmc,ketama_weighted=False",
		compat.Libmemcached{Hash: compat.HashMurmur}:             "php-memcached,OPT_HASH=HASH_MURMUR",
		compat.Varnish{ByKey: true}:                              "varnish,by=URL,alt=0,healthy=chosen",
		compat.Gomemcache{}:                                      "GoMemcache",
		compat.Dalli{Namespace: "App"}:                           "dalli,namespace=App,failover=on",
		compat.Nginx{Mode: compat.ModeConsistent}:                "nginx,hash=$request_uri  CONSISTENT",
		compat.Twemproxy{Hash: compat.HashCRC32a, HashTag: "aB"}: "twemproxy,hash=crc32a,hash_tag=aB",
		compat.SortedLibmemcached{Hash: compat.HashMD5}:          "libmemcached,OPT_SORT_HOSTS=true,OPT_HASH=HASH_MD5",

		compat.Mcrouter{Hash: compat.HashCRC32}:         "mcrouter,hash_func=crc32,bucketize=false",
		compat.Kafka{Partitioner: "NewHashPartitioner"}: "kafka,partitioner=newhashpartitioner",
		compat.Jedis{KeyTags: true}:                     "jedis,keyTagPattern=DEFAULT_KEY_TAG_PATTERN,version=3",
		compat.RedisRB{}:                                "redis-rb,version=5",
		compat.PerlMemcached{}:                          "perl-memcached,namespace=app:",

		compat.Spymemcached{Mode: compat.ModeKetama, Hash: compat.HashFNV32a, Weighted: true, NoFailover: true}: "" +
			"spymemcached,LOCATOR=Ketama,hash=fnv1a_32_hash,weights=YES,failureMode=retry",
		compat.Libmemcached{Mode: compat.ModeKetama}: "" +
			"libmemcached,opt_libketama_compatible=1,OPT_DISTRIBUTION=DISTRIBUTION_MODULA",
		compat.Libmemcached{}: "" +
			"libmemcached,OPT_DISTRIBUTION=DISTRIBUTION_CONSISTENT,OPT_LIBKETAMA_COMPATIBLE=False",
		compat.PHPMemcache{NoFailover: true, MaxFailoverAttempts: 3}: "" +
			"php-memcache,memcache.allow_failover=Off,memcache.max_failover_attempts= 3",

		compat.Buraksezer{ReplicationFactor: 7}:     "buraksezer,ReplicationFactor=7",
		compat.GoZero{Replicas: 200}:                "go-zero,replicas=200",
		compat.GRPC{RingSizeCap: 16384}:             "grpc,GRPC_RING_HASH_CAP=16384",
		compat.MemcachedProxy{Seed: "a"}:            "memcached-proxy,seed=a",
		compat.NodeHashring{VnodeCount: 7}:          "node-hashring,vnode count=7",
		compat.NodeHashring{Replicas: 3}:            "node-hashring,replicas=3,compatibility=hash_ring",
		compat.NodeMemcached{Namespace: "app:"}:     "node-memcached,namespace=app:",
		compat.PerlMemcachedFast{Namespace: "app:"}: "perl-memcached-fast,namespace=app:",
		compat.PerlMemcachedFast{WeightScale: 10}:   "perl-memcached-fast,weight_scale=10",
		compat.RedisRB{Replicas: 40}:                "redis-rb,replicas=40",
		compat.Stathat{NumberOfReplicas: 100}:       "stathat,NumberOfReplicas=100",
		compat.Uhashring{Vnodes: 7}:                 "uhashring,vnodes=7",
		compat.Predis{Replicas: 50}:                 "predis,replicas=50",
		compat.Groupcache{Replicas: 7}:              "groupcache,Replicas=7",

		compat.MemcachedProxy{Mode: compat.ModeConsistent, OBuckets: 7}: "" +
			"memcached-proxy,dist=dist_ring_hash,obuckets=7",
	} {
		if got, err := compat.Client(parse(line)); got != want {
			t.Errorf("%s: got %#v, %v; want %#v", line, got, err, want)
		}
	}
}

func TestClientIgnoresNothing(t *testing.T) {
	for line, mention := range map[string]string{
		"memcachey":                                     "stathat, twemproxy",
		"libketama,hash=md5":                            "it has none",
		"dalli,name_space=a":                            "namespace, failover",
		"dalli,=a":                                      `no setting ""`,
		"dalli,namespace=":                              "empty",
		"dalli,failover=maybe":                          "true",
		"dalli,failover=1,Failover=0":                   "both",
		"spymemcached,hash=CRC32_HASH":                  "CRC_HASH",
		"spymemcached,weights=true":                     "only with the ketama locator",
		"xmemcached,locator=ketama,numReps=5":           "only with the libmemcached locator",
		"xmemcached,cwNginxUpstreamConsistent=true":     "only with the ketama locator",
		"xmemcached,locator=libmemcached,numReps=0":     "from 1 up",
		"xmemcached,locator=libmemcached,numReps=70000": "1 to 65536",
		"libmemcached,OPT_HASH=hash_hsieh":              "most builds lack it",
		"libmemcached,OPT_REMOVE_FAILED_SERVERS=true":   "remove dead nodes",
		"libmemcached,OPT_PREFIX_KEY=app":               "does not hash the prefix",
		"libmemcached,point_hash=HASH_MD5":              "only with the consistent",
		"pylibmc,distribution=random":                   "does not reproduce",
		"pylibmc,ketama_hash=md5":                       "no effect",
		"node-memcached,remove=true":                    "remove dead nodes",
		"node-hashring,replicas=5":                      "1 to 4",
		"node-hashring,replicas=2,compatibility=x":      "leave replicas out",
		"uhashring,replicas=3":                          "only with the hash_fn",
		"enyim,hashName=sha1":                           "only with the Ketama",
		"buraksezer,Load=0":                             "above 0",
		"haproxy,hash-type=consistent none":             "sdbm",
		"haproxy,hash-key=addr":                         "only with the hash-type",
		"varnish,alt=1":                                 "does not reproduce",
		"varnish,director=hash,replicas=9":              "only with the shard",
		"grpc,minRingSize=5000":                         "above the 4096",
		"grpc,maxRingSize=8388609":                      "8388608",
		"envoy,table_size=7":                            "only with the lb_policy",
		"envoy,lb_policy=MAGLEV,table_size=9":           "not a prime",
		"memcached-proxy,filter=tags":                   "two bytes",
		"memcached-proxy,obuckets=8":                    "only with dist_ring_hash",
		"twemproxy,distribution=random":                 "does not depend on the key",
		"twemproxy,auto_eject_hosts=true":               "remove dead nodes",
		"twemproxy,hash_tag={":                          "two bytes",
		"mcrouter,hash_func=Rendezvous":                 "does not reproduce",
		"mcrouter,bucketize=true":                       "does not reproduce",
		"mcrouter,weight_scale=10":                      "only with the hash_func",
		"mcrouter,hash_func=Ch3,weights=1":              "only with the hash_func",
		"mcrouter,weights=1,weight_scale=1":             "either",
		"mcrouter,weights=1.01":                         "from 0 to 1",
		"mcrouter,weights=NaN":                          "from 0 to 1",
		"redis-cluster,slots=0-16382":                   "no node has slot 16383",
		"redis-cluster,slots=0-16383 77":                "slot 77 is given twice",
		"redis-cluster,slots=0-16384":                   `not "0-16384"`,
		"redis-cluster,slots=16383-0":                   `not "16383-0"`,
		"redis-cluster,slots=0-16383 [7->-id]":          "being moved",
		"jedis,keyTagPattern=(.*):":                     "DEFAULT_KEY_TAG_PATTERN",
		"predis,distributor=KetamaRing,replicas=9":      "only with the distributor",
		"predis,php=8.3":                                "8.2, 8.5",
		"predis,cluster=redis":                          "redis-cluster",
		"phpredis,algorithm=whirlpool":                  "sha512",
		"phpredis,function=f":                           "PHP function",
		"redis-rb,tag=x":                                "default pattern",
		"kafka,partitioner=random":                      "does not depend on the key",
		"nginx,hash=consistent":                         "$key consistent",

		// Each setting that a mode has no use for is refused on its own.
		"envoy,lb_policy=MAGLEV,minimum_ring_size=9":                       "only with the lb_policy RING_HASH",
		"envoy,lb_policy=MAGLEV,maximum_ring_size=2048":                    "only with the lb_policy RING_HASH",
		"envoy,lb_policy=MAGLEV,hash_function=MURMUR_HASH_2":               "only with the lb_policy RING_HASH",
		"memcached-proxy,omode=ketama":                                     "only with dist_ring_hash",
		"spymemcached,nodeKeyFormat=LIBMEMCACHED":                          "only with the ketama locator",
		"varnish,director=hash,by=KEY":                                     "only with the shard",
		"xmemcached,gwhalinMemcachedJavaClientCompatibiltyConsistent=true": "only with the ketama locator",

		// A setting that the client has, and the profile lacks, is refused with its reason.
		"beit,KeyPrefix=app":                         "does not hash the prefix",
		"envoy,use_hostname_for_hashing=true":        "give the host names",
		"envoy,hash_balance_factor=150":              "depends on the load",
		"enyim,keyTransformer=sha1":                  "before hashing",
		"haproxy,hash-balance-factor=150":            "depends on the load",
		"kafka,partitioner.class=Mine":               "built-in partitioner",
		"kafka,partitioner.ignore.keys=true":         "does not depend on the key",
		"libmemcached,OPT_AUTO_EJECT_HOSTS=true":     "remove dead nodes",
		"libmemcached,OPT_HASH_WITH_PREFIX_KEY=true": "with their prefix",
		"libmemcached,OPT_LIBKETAMA_HASH=HASH_MD5":   "no effect",
		"mcrouter,additional_fanout=1":               "does not reproduce",
		"mcrouter,shard_splits=2":                    "does not reproduce",
		"node-memcached,failOverServers=a:1":         "keep the dead one's name",
		"phpredis,distributor=f":                     "PHP function",
		"phpredis,previous=a":                        "a second locator",
		"pylibmc,auto_eject=true":                    "remove dead nodes",
		"pylibmc,remove_failed=true":                 "remove dead nodes",
		"pymemcache,allow_unicode_keys=true":         "no effect",
		"pymemcache,key_prefix=app":                  "does not hash the prefix",
		"varnish,healthy=ALL":                        "does not reproduce",
		"varnish,rampup=true":                        "random",
		"varnish,warmup=0.5":                         "random",
		"xmemcached,resolveInetAddresses=false":      "resolves nothing",

		// Each part of a value is checked.
		"envoy,minimum_ring_size=9,maximum_ring_size=8":               "above the 8",
		"nginx,hash=$key consitent":                                   "$key consistent",
		"buraksezer,Load=Inf":                                         "above 0",
		"haproxy,hash-type=":                                          "want map-based or consistent",
		"haproxy,hash-type=consistent sdbm djb2":                      "want map-based or consistent",
		"haproxy,hash-type=ring sdbm":                                 "map-based",
		"mcrouter,weights=-0.5":                                       "from 0 to 1",
		"mcrouter,weights=half":                                       "from 0 to 1",
		"memcached-proxy,filter=stop,filter_conf=|":                   "2 to 5",
		"memcached-proxy,filter=stop,filter_conf=123456":              "2 to 5",
		"nginx,hash=key consistent":                                   "any variable",
		"nginx,hash=$key consistent more":                             "$key consistent",
		"redis-cluster,slots=x-16383":                                 `not "x-16383"`,
		"memcached-proxy,dist=dist_ring_hash,omode=ketama,obuckets=6": "multiple of 4",
	} {
		if s, err := compat.Client(parse(line)); s != nil || !errors.Is(err, chash.ErrInvalidOption) ||
			!strings.Contains(err.Error(), mention) {
			t.Errorf("%s: got %v, want an error with %q", line, err, mention)
		}
	}
}

// Go code sets the fields itself, so New must make the checks that the settings would.
func TestEachFieldIsChecked(t *testing.T) {
	words := strings.Fields("Mode Hash PointHash HashKey OMode Filter Algorithm Distribution Partitioner")
	eachProfile(t, func(t *testing.T, p line) {
		valid := reflect.ValueOf(p.strategy(t))
		for _, field := range reflect.VisibleFields(valid.Type()) {
			s := reflect.New(valid.Type()).Elem()
			s.Set(valid)
			switch value := s.FieldByIndex(field.Index); {
			case value.CanInt():
				value.SetInt(-1)
			case slices.Contains(words, field.Name):
				value.SetString("bogus")
			default:
				continue
			}
			if _, err := s.Interface().(chash.Strategy).New(testkit.Nodes(1)); !errors.Is(err, chash.ErrInvalidOption) {
				t.Errorf("%#v: got %v", s, err)
			}
		}
	})
}
