package compat

import (
	"cmp"
	"errors"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/jump"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/ring"
)

// MemcachedProxy is a pool of the proxy that is built into memcached 1.6.45. A node's
// name is "host:port" as typed in mcp.backend. It has no weights or failover.
type MemcachedProxy struct {
	Mode Mode // ModeJump (the default), or ModeConsistent for dist_ring_hash

	// Hash is that of keys: HashXXH3 (the default), or HashMD5 for
	// dist_ring_hash.hash. No OMode changes it.
	Hash Hash
	Seed string // of HashXXH3; the proxy ignores it with HashMD5

	OMode    string // the ring's labels: "default" or empty, "ketama", "twemproxy" or "evcache"
	OBuckets int    // the ring's points for each node; 0 means 160

	// Filter is empty, "tags" or "stop". FilterConf is then the two bytes around
	// the part of a key that is hashed, or the 2 to 5 after it. That part may be empty.
	Filter, FilterConf string
}

var (
	proxyHashes  = map[string]Hash{"hash_xxhash": HashXXH3, "dist_ring_hash.hash": HashMD5}
	proxyOModes  = []string{"default", "ketama", "twemproxy", "evcache"}
	proxyFilters = []string{"tags", "stop"}
)

var anyProxyHash = profile.Among("hash", proxyHashes, HashXXH3)

var memcachedProxy = profile.Describe("memcached-proxy", (*MemcachedProxy).settings,
	family{ByPosition: true, Axes: axes{anyProxyHash}},
	family{ByPosition: true, Axes: axes{
		profile.Is("filter", "tags").AsMinor(),
		profile.Is("filter_conf", "{}").AsMinor(),
		anyProxyHash,
	}},
	family{Axes: axes{profile.Is("dist", "dist_ring_hash"), profile.Maybe("omode", proxyOModes[1:]...), anyProxyHash}},
)

func (s *MemcachedProxy) settings(set *settings) {
	setting.OneOf(set, "dist", &s.Mode, map[string]Mode{"dist_jump_hash": ModeJump, "dist_ring_hash": ModeConsistent})
	setting.OneOf(set, "hash", &s.Hash, proxyHashes)
	set.Text("seed", &s.Seed)
	set.Word("omode", &s.OMode, proxyOModes)
	set.Count("obuckets", &s.OBuckets)
	set.Word("filter", &s.Filter, proxyFilters)
	set.Text("filter_conf", &s.FilterConf)
}

// New implements [chash.Strategy].
func (s MemcachedProxy) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeJump, ModeConsistent)
	o.Hash(&s.Hash, HashXXH3, proxyHashes)
	o.Word("OMode", s.OMode, proxyOModes)
	o.Forbid(s.Mode == ModeJump && (s.OMode != "" || s.OBuckets != 0),
		"memcached's proxy has omode and obuckets only with dist_ring_hash")
	o.Count("OBuckets", &s.OBuckets, 160)
	s.OMode = cmp.Or(s.OMode, "default")
	o.Forbid(s.OMode != "default" && s.OBuckets%4 != 0, "with the omode "+s.OMode+", obuckets must be a multiple of 4")
	o.Word("Filter", s.Filter, proxyFilters)
	size := len(s.FilterConf)
	o.Forbid(!map[string]bool{"": size == 0, "tags": size == 2, "stop": size >= 2 && size <= 5}[s.Filter],
		"a filter_conf needs the filter tags and two bytes, or the filter stop and 2 to 5")
	b, err := o.Unweighted("memcached's proxy", nodes)
	if err != nil {
		return nil, err
	}

	placement := profile.Placement[uint64]{Owner: func(hash uint64) int {
		return int(jump.Forward(hash, uint32(len(b.List))))
	}}
	if s.Mode == ModeConsistent {
		points, err := s.points(b)
		if err != nil {
			return nil, err
		}
		placement = profile.OnRing[uint64](points.Ring())
	}
	return profile.New(b, s.hasher(), placement), nil
}

func (s MemcachedProxy) hasher() profile.Hasher[uint64] {
	hash := profile.Hashing(xxh3.HashString)
	switch {
	case s.Hash == HashMD5:
		hash = profile.FromMD5(func(d md5batch.Digest) uint64 { return uint64(d[0]) })
	case s.Seed != "":
		seed := xxh3.HashString(s.Seed)
		hash.Sum = func(key string) uint64 { return xxh3.HashStringSeed(key, seed) }
	}
	switch s.Filter {
	case "tags":
		return hash.OfPart(func(key string) string {
			_, rest, _ := strings.Cut(key, s.FilterConf[:1])
			if tag, _, closed := strings.Cut(rest, s.FilterConf[1:]); closed {
				return tag
			}
			return key
		})
	case "stop":
		return hash.OfPart(func(key string) string {
			head, _, _ := strings.Cut(key, s.FilterConf)
			return head
		})
	}
	return hash
}

func (s MemcachedProxy) points(b profile.Base) (ring.Points, error) {
	names, err := profile.ParseNames(b, s.labelName)
	if err := cmp.Or(err, profile.Fits(b, s.OBuckets, ring.MaxPoints)); err != nil {
		return nil, err
	}
	if s.OMode != "default" {
		return profile.Numbered(b.InOrder(), names, "-", profile.Each(s.OBuckets/4)).Digested(4), nil
	}
	low := func(label string) uint32 { return uint32(xxh3.HashString(label)) }
	return profile.Numbered(b.InOrder(), names, "-", profile.Each(s.OBuckets)).Hashed(low), nil
}

func (s MemcachedProxy) labelName(name string) (string, error) {
	colon := strings.LastIndexByte(name, ':')
	if _, err := profile.PortNumber(name[colon+1:]); colon < 1 || err != nil {
		return "", errors.New("want host:port, as in mcp.backend")
	}
	switch host, port := name[:colon], name[colon+1:]; s.OMode {
	case "twemproxy":
		return profile.WithOddPort(host, port), nil
	case "evcache":
		return host + "/" + name, nil
	}
	return name, nil
}
