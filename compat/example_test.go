package compat_test

import (
	"fmt"
	"log"
	"strconv"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
)

// Join a fleet that PHP programs use with OPT_LIBKETAMA_COMPATIBLE.
func Example() {
	php := compat.Libmemcached{Mode: compat.ModeKetama}
	loc, err := php.New(chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211", "10.0.0.3:11211"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loc.Locate("user:42"))
	// Output: 10.0.0.1:11211
}

func ExampleClient() {
	s, err := compat.Client("twemproxy", map[string]string{"distribution": "modula", "hash": "md5"})
	fmt.Println(s == compat.Twemproxy{Mode: compat.ModeModulo, Hash: compat.HashMD5}, err)

	_, err = compat.Client("twemproxy", map[string]string{"distribution": "modulo"})
	fmt.Println(err)
	// Output:
	// true <nil>
	// chash: invalid option: twemproxy setting distribution="modulo": want one of ketama, modula
}

// Name the partition to which Kafka's Java client sends a key.
func ExampleKafka() {
	partitions := make([]chash.Node, 12)
	for i := range partitions {
		partitions[i].Name = strconv.Itoa(i)
	}
	loc, err := compat.Kafka{}.New(partitions)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loc.Index("foobar"))
	// Output: 6
}

// Follow a cluster in which slot 12182, that of "foo", has moved to the first master.
func ExampleRedisCluster() {
	cluster := compat.RedisCluster{Slots: "0-5460 12182,5461-10922,10923-12181 12183-16383"}
	loc, err := cluster.New(chash.Nodes("10.0.0.1:6379", "10.0.0.2:6379", "10.0.0.3:6379"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loc.Locate("foo"), loc.Locate("{foo}:visits"))
	// Output: 10.0.0.1:6379 10.0.0.1:6379
}
