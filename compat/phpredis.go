package compat

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
)

// PHPRedis is the RedisArray of PHP's redis extension, phpredis 5.3.7. Its RedisCluster is
// [RedisCluster]. A node's name is its string exactly as given, with or without a port.
// It has no weights, and does not fail over. A hash tag counts even if it is empty.
// OPT_PREFIX is not hashed, so look keys up without it. The session handler has no profile.
type PHPRedis struct {
	Consistent bool // a ring, and not equal ranges in the order of the list

	// Algorithm is the hash of keys, by its name in PHP's hash(), such as "md5", "sha1"
	// or "fnv1a32". Empty means the client's own CRC-32, which no name gives.
	Algorithm string

	_ struct{}
}

var phpAlgorithms = slices.Sorted(maps.Keys(profile.PHPHashes))

var phpRedis = profile.Describe("phpredis", (*PHPRedis).settings,
	family{ByPosition: true, Axes: axes{profile.Maybe("algorithm", phpAlgorithms...).OnKeys()}},
	family{Axes: axes{profile.Is("consistent", "true"), profile.Maybe("algorithm", phpAlgorithms...).OnKeys()}},
)

func (s *PHPRedis) settings(set *settings) {
	const callback = "chash cannot run a PHP function"
	set.Bool("consistent", &s.Consistent)
	set.Word("algorithm", &s.Algorithm, phpAlgorithms)
	set.Refused("function", callback)
	set.Refused("distributor", callback)
	set.Refused("previous", "build a second locator for the previous hosts")
}

// New implements [chash.Strategy].
func (s PHPRedis) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Word("Algorithm", s.Algorithm, phpAlgorithms)
	b, err := o.Unweighted("phpredis", nodes)
	if err != nil {
		return nil, err
	}
	hash := profile.Hashing(func(key string) uint32 { return ^hashes.CRC32(phpRedisTag(key)) })
	if digest := profile.PHPHashes[s.Algorithm]; digest != nil {
		hash.Sum = func(key string) uint32 { return uint32(digest(phpRedisTag(key)) % math.MaxUint32) }
	}

	if !s.Consistent {
		n := uint64(len(nodes))
		// A hash of 0 takes the client one past its last node, where it crashes.
		inRange := func(hash uint32) int { return int(min(uint64(^hash)*n/math.MaxUint32, n-1)) }
		return profile.New(b, hash, profile.Placement[uint32]{Owner: inRange}), nil
	}
	names, err := profile.ParseNames(b, phpRedisLabelName)
	if err != nil {
		return nil, err
	}
	points := profile.Numbered(b.InOrder(), names, "-", profile.Each(40)).Digested(4)
	return profile.New(b, hash, profile.Ceiling(points)), nil
}

func phpRedisLabelName(name string) (string, error) {
	const room = 60
	if len(name) > room {
		return "", fmt.Errorf("above %d bytes a name overruns the client's buffer, and has no defined points", room)
	}
	return name, nil
}

// phpRedisTag looks for the braces as in a C string, which ends at a zero byte.
func phpRedisTag(key string) string {
	start := strings.IndexByte(key, '{') + 1
	if start == 0 {
		return key
	}
	length := strings.IndexByte(key[start:], '}')
	if length < 0 || strings.IndexByte(key[:start+length], 0) >= 0 {
		return key
	}
	return key[start : start+length]
}
