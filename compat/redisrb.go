package compat

import (
	"cmp"
	"math/bits"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/ring"
)

// RedisRB is Redis::Distributed in the Ruby client redis-rb 5.4.1 and 4.8.0. It has no
// weights, and does not fail over. A hash tag counts only at the start of a key or line.
//
// A node's name is the client's id for it: the id option, or else a URL whose form
// depends on the versions of the gems. Ask the client: redis.nodes.map(&:id).
type RedisRB struct {
	Replicas int  // points for each node; 0 means 160
	BeforeV5 bool // the points are CRC-32s, not MD5s

	_ struct{}
}

var redisRB = profile.Describe("redis-rb", (*RedisRB).settings,
	family{Axes: axes{profile.Maybe("version", "4")}},
)

func (s *RedisRB) settings(set *settings) {
	setting.OneOf(set, "version", &s.BeforeV5, map[string]bool{"4": true, "5": false, "6": false})
	set.Count("replicas", &s.Replicas)
	set.Refused("tag", "chash has only the default pattern")
}

// New implements [chash.Strategy].
func (s RedisRB) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Count("Replicas", &s.Replicas, 160)
	b, err := o.Unweighted("redis-rb", nodes)
	if err := cmp.Or(err, profile.Fits(b, s.Replicas, ring.MaxPoints)); err != nil {
		return nil, err
	}
	pointHash := profile.MD5.Then(bits.ReverseBytes32)
	if s.BeforeV5 {
		pointHash = profile.CRC32
	}
	labels := profile.Numbered(profile.LastFirst(b), profile.Names(b), ":", profile.Each(s.Replicas))
	return profile.New(b, profile.CRC32.OfPart(rubyTag), profile.Floor(pointHash, labels)), nil
}

// rubyTag returns the group of Ruby's pattern ^\{(.+?)\}, or else the key.
func rubyTag(key string) string {
	if strings.IndexByte(key, '{') < 0 {
		return key
	}
	for line := range strings.SplitSeq(key, "\n") {
		if len(line) < len("{a}") || line[0] != '{' {
			continue
		}
		if i := strings.IndexByte(line[2:], '}'); i >= 0 {
			return line[1 : 2+i]
		}
	}
	return key
}
