package compat

import (
	"fmt"
	"math"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// Whalin is Greg Whalin's Memcached-Java-Client 3.0.0. A node's name is "host:port"
// as typed. No profile follows a weight of 0 on its ring.
//
// The client retries for ever. Rank leaves out the nodes that no key can reach, and
// ends after 1,048,576 retries, which makes it slow for a very short key or a very light node.
type Whalin struct {
	// Hash is the hashingAlg: HashNative (the default), HashOldCompat, HashCRC32 for
	// NEW_COMPAT_HASH, or HashMD5 for CONSISTENT_HASH, which alone has a ring.
	Hash Hash

	// RawKeys says that a key is not URL-encoded before it is hashed: sanitizeKeys is off,
	// or the protocol is binary. Set it too if the keys are encoded already, as on the wire.
	RawKeys bool

	NoFailover bool

	_ struct{}
}

var whalinHashes = map[string]Hash{
	"NATIVE_HASH": HashNative, "OLD_COMPAT_HASH": HashOldCompat,
	"NEW_COMPAT_HASH": HashCRC32, "CONSISTENT_HASH": HashMD5,
}

var whalinRawKeys = profile.Axis{
	Setting: "sanitizeKeys", Values: []string{"", "false"}, Minor: true,
	Affects: func(_, key string) bool { return string(hashes.AppendURLEncoded(nil, key)) != key },
}

var whalin = profile.Describe("whalin", (*Whalin).settings,
	family{ByPosition: true, Axes: axes{
		profile.Maybe("hashingAlg", "OLD_COMPAT_HASH", "NEW_COMPAT_HASH"), whalinRawKeys,
	}},
	family{Axes: axes{profile.Is("hashingAlg", "CONSISTENT_HASH"), whalinRawKeys.OnKeys()}},
)

func (s *Whalin) settings(set *settings) {
	setting.OneOf(set, "hashingAlg", &s.Hash, whalinHashes)
	set.Not("sanitizeKeys", &s.RawKeys)
	set.Not("failover", &s.NoFailover)
}

// New implements [chash.Strategy].
func (s Whalin) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Hash(&s.Hash, HashNative, whalinHashes)
	b, err := o.Nodes(nodes, ring.MaxBuckets)
	if err != nil {
		return nil, err
	}
	if s.Hash == HashMD5 {
		return s.consistent(b)
	}
	modulo, polynomial := profile.Modulo(b.InOrder(), b.Weight), hashes.URLPolynomial
	if s.RawKeys {
		polynomial = hashes.JavaPolynomial
	}
	switch s.Hash {
	case HashCRC32:
		reachable := 0
		for slot := 0; slot < crc15Values && reachable < len(nodes); reachable++ {
			slot += b.Weight(reachable)
		}
		return s.locator(b, s.sanitized(profile.CRC15), modulo, reachable), nil
	case HashOldCompat:
		slots := uint64(b.TotalWeight())
		slot := func(key string) uint32 { return uint32(magnitude(polynomial(33, key)) % slots) }
		return s.locator(b, profile.Hashing(slot), modulo, len(nodes)), nil
	}
	native := func(key string) uint32 { return magnitude(uint32(polynomial(31, key))) }
	return s.locator(b, profile.Hashing(native), modulo, len(nodes)), nil
}

func (s Whalin) consistent(b profile.Base) (chash.Locator, error) {
	const digests = 40
	count, reachable := profile.DigestsExactly(b, digests), 0
	for node := range b.List {
		if most := math.MaxInt32 / digests / len(b.List); b.Weight(node) > most {
			return nil, fmt.Errorf("%w: node %q has the weight %d, and above %d the client's count of points overflows",
				chash.ErrTooLarge, b.Name(node), b.Weight(node), most)
		}
		reachable += min(count(node), 1)
	}
	points := profile.Numbered(profile.LastFirst(b), profile.Names(b), "-", count).Digested(4)
	return s.locator(b, s.sanitized(profile.MD5), profile.Ceiling(points), reachable), nil
}

func (s Whalin) sanitized(h hasher) hasher {
	if s.RawKeys {
		return h
	}
	return h.OfText(hashes.AppendURLEncoded)
}

// locator takes the number of nodes that p gives any hash to.
func (s Whalin) locator(b profile.Base, h hasher, p profile.Placement[uint32], reachable int) chash.Locator {
	l := profile.New(b, h, p)
	l.Reachable = reachable
	if !s.NoFailover {
		l.Retries, l.Rehash = 1<<20, func(key string, _ uint32, try int) uint32 {
			return h.SumOf(func(dst []byte) []byte { return append(profile.AppendInt(dst, try), key...) })
		}
	}
	return l
}
