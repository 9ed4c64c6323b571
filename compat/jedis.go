package compat

import (
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// Jedis is the ShardedJedis of the Java client Jedis 3.10.0 and 2.9.3. Its zero value,
// without weights, is also the JedisSharding of 4.4.8. It does not fail over.
//
// Jedis never hashes an address. Unless the shards are Named, only their order and
// weights matter, so removing one moves the keys of all after it. No profile follows
// a weight of 0 in such a list.
type Jedis struct {
	Hash  Hash // the algo: HashMurmur (the default) or HashMD5
	Named bool // every shard has a name, which is the node's

	// KeyTags says that it is given DEFAULT_KEY_TAG_PATTERN. The client looks for a tag
	// only in a key that is a String, not in a byte array.
	KeyTags bool

	Legacy bool // the version is below 2.10, where a named shard has other labels

	_ struct{}
}

var jedisHashes = map[string]Hash{"MURMUR_HASH": HashMurmur, "MD5": HashMD5}

var (
	jedisAlgo = profile.Among("algo", jedisHashes, HashMurmur)
	jedisTags = profile.Axis{
		Setting: "keyTagPattern", Values: []string{"", "DEFAULT_KEY_TAG_PATTERN"}, OfKeys: true, Minor: true,
		Affects: func(_, key string) bool { return jedisTag(key) != key },
	}
)

var jedis = profile.Describe("jedis", (*Jedis).settings,
	family{MaxWeight: profile.WeightCostsPoints, ByPosition: true, Axes: axes{jedisAlgo, jedisTags}},
	family{MaxWeight: profile.WeightCostsPoints, Axes: axes{
		profile.Is("named", "true"), profile.Maybe("version", "2.9"), jedisAlgo, jedisTags,
	}},
)

func (s *Jedis) settings(set *settings) {
	setting.OneOf(set, "algo", &s.Hash, jedisHashes)
	setting.OneOf(set, "keyTagPattern", &s.KeyTags, map[string]bool{"none": false, "DEFAULT_KEY_TAG_PATTERN": true})
	set.Bool("named", &s.Named)
	setting.OneOf(set, "version", &s.Legacy, map[string]bool{"2.9": true, "2.10": false, "3": false})
}

// New implements [chash.Strategy].
func (s Jedis) New(nodes []chash.Node) (chash.Locator, error) {
	const pointsEach = 160
	var o options
	o.Hash(&s.Hash, HashMurmur, jedisHashes)
	b, err := o.Nodes(nodes, ring.MaxWidePoints/pointsEach)
	if err != nil {
		return nil, err
	}
	stems := make([]string, len(nodes))
	for node := range stems {
		stems[node] = s.labelStem(b, node)
	}
	labels := profile.Numbered(profile.LastFirst(b), stems, "", b.PerWeight(pointsEach))
	if s.Hash == HashMD5 {
		return jedisLocator(s, b, profile.MD5, profile.Ceiling(labels.Digested(1))), nil
	}
	murmur := profile.Hashing(func(key string) ring.Wide {
		return ring.Wide{High: hashes.SeededMurmur64A(0x1234abcd, key)}
	})
	return jedisLocator(s, b, murmur, profile.WideCeiling(profile.WidePoints(murmur, labels))), nil
}

// labelStem returns what comes before a point's number.
func (s Jedis) labelStem(b profile.Base, node int) string {
	switch {
	case !s.Named:
		return "SHARD-" + strconv.Itoa(node) + "-NODE-"
	case s.Legacy:
		return b.Name(node) + "*" + strconv.Itoa(b.Weight(node))
	}
	return b.Name(node) + "*"
}

func jedisLocator[H profile.Hash](s Jedis, b profile.Base, h profile.Hasher[H], p profile.Placement[H]) chash.Locator {
	if s.KeyTags {
		h = h.OfPart(jedisTag)
	}
	return profile.New(b, h, p)
}

// jedisTag returns the group of Java's pattern \{(.+?)\}, or else the key.
func jedisTag(key string) string {
	if strings.IndexByte(key, '{') < 0 {
		return key
	}
	start := 0 // of the tag, once there is a brace on this line
	for i, r := range key {
		switch {
		case r == '\n' || r == '\r' || r == '\u0085' || r == '\u2028' || r == '\u2029':
			start = 0
		case r == '{' && start == 0:
			start = i + 1
		case r == '}' && start > 0 && i > start:
			return key[start:i]
		}
	}
	return key
}
