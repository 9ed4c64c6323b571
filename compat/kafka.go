package compat

import (
	"maps"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
)

// Kafka is the partitioners of Kafka's Java client 3.8.0, librdkafka 2.0.2 and
// Sarama 1.62.0, whose defaults all differ. Node i is partition i, whatever its name:
// list every partition of the topic, in order. A key is its serialized bytes.
//
// A record without a key, and an empty key under "consistent_random", go anywhere.
// Here the empty key is hashed like any other.
type Kafka struct {
	// Partitioner is empty for the Java client.
	//
	// For librdkafka it is "consistent_random" (its default), "consistent", "murmur2",
	// "murmur2_random", "fnv1a" or "fnv1a_random".
	//
	// For Sarama it is "NewHashPartitioner" (its default), "NewReferenceHashPartitioner",
	// "NewConsistentCRCHashPartitioner" or "NewMurmur2Partitioner".
	//
	// docs/clients/redis-kafka.md gives the name for each partitioner of franz-go and kafka-go.
	Partitioner string

	_ struct{}
}

var kafkaHashes = map[string]func(key string) uint32{
	"murmur2": kafkaMurmur, "murmur2_random": kafkaMurmur, "NewMurmur2Partitioner": kafkaMurmur,
	"consistent": hashes.CRC32, "consistent_random": hashes.CRC32, "NewConsistentCRCHashPartitioner": hashes.CRC32,
	"fnv1a": saramaFNV, "fnv1a_random": saramaFNV, "NewHashPartitioner": saramaFNV,
	"NewReferenceHashPartitioner": func(key string) uint32 { return profile.FNV1a.Sum(key) & 0x7fffffff },
}

var kafkaPartitioners = slices.Sorted(maps.Keys(kafkaHashes))

func kafkaMurmur(key string) uint32 { return hashes.SeededMurmur2(0x9747b28c, key) & 0x7fffffff }
func saramaFNV(key string) uint32   { return magnitude(profile.FNV1a.Sum(key)) }

// magnitude returns the absolute value of a hash that is read as signed.
func magnitude[H uint32 | uint64](hash H) H { return min(hash, -hash) }

var kafka = profile.Describe("kafka", (*Kafka).settings,
	family{Undetected: true, ByPosition: true, Axes: axes{profile.Maybe("partitioner", kafkaPartitioners...)}},
)

func (s *Kafka) settings(set *settings) {
	set.Word("partitioner", &s.Partitioner, kafkaPartitioners).Except(
		"its choice does not depend on the key", "random", "RoundRobinPartitioner", "UniformStickyPartitioner",
		"NewRandomPartitioner", "NewRoundRobinPartitioner", "NewManualPartitioner")
	set.Refused("partitioner.class", "chash has only the Java client's built-in partitioner; leave it out")
	set.Off("partitioner.ignore.keys", "the partition then does not depend on the key")
}

// New implements [chash.Strategy].
func (s Kafka) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Word("Partitioner", s.Partitioner, kafkaPartitioners)
	b, err := o.Unweighted("Kafka", nodes)
	if err != nil {
		return nil, err
	}
	hash := kafkaMurmur
	if s.Partitioner != "" {
		hash = kafkaHashes[s.Partitioner]
	}
	return profile.New(b, profile.Hashing(hash), profile.Modulo(b.InOrder(), b.Weight)), nil
}
