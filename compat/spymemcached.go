package compat

import (
	"cmp"
	"math"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/ring"
)

// Spymemcached is the Java client spymemcached 2.12.3.
//
// Its ring hashes resolved addresses. Spell a node "ip:port" if the client is
// given the IP, and "name/ip:port" if it is given a name.
type Spymemcached struct {
	// Mode is ModeModulo (the default), ModeKetama for KetamaConnectionFactory,
	// or ModeConsistent for ConnectionFactoryBuilder's Locator.CONSISTENT. The
	// last two differ only in their default hash.
	Mode Mode

	// Hash is HashNative, HashCRC32, HashMD5 or an FNV hash. The default is
	// HashMD5 for ModeKetama, and otherwise HashNative.
	Hash Hash

	LibmemcachedLabels bool // the node key format is LIBMEMCACHED
	Weighted           bool // the ring was given a map of weights, even of equal ones
	NoFailover         bool // the failure mode is Retry or Cancel
}

var spymemcached = profile.Describe(spyOriginal.name, spyOriginal.settings, spyOriginal.variants()...)

// New implements [chash.Strategy].
func (s Spymemcached) New(nodes []chash.Node) (chash.Locator, error) {
	return spyOriginal.build(s, nodes)
}

// A spyFork is what tells spymemcached from a fork of it.
type spyFork struct {
	name    string
	ketama  Hash                                          // the digest that it calls KETAMA_HASH
	address func(profile.JavaAddress) profile.JavaAddress // what it makes of a configured one
}

var spyOriginal = spyFork{"spymemcached", HashMD5, func(a profile.JavaAddress) profile.JavaAddress { return a }}

var spyModes = map[string]Mode{
	"modulo": ModeModulo, "ARRAY_MOD": ModeModulo, "ketama": ModeKetama, "CONSISTENT": ModeConsistent,
}

func (f spyFork) hashes() map[string]Hash {
	return map[string]Hash{
		"NATIVE_HASH": HashNative, "CRC_HASH": HashCRC32, "KETAMA_HASH": f.ketama,
		"FNV1_32_HASH": HashFNV32, "FNV1A_32_HASH": HashFNV32a, "FNV1_64_HASH": HashFNV64, "FNV1A_64_HASH": HashFNV64a,
	}
}

func (f spyFork) variants() []family {
	ketama, format := profile.Is("locator", "ketama"), profile.Maybe("nodeKeyFormat", "LIBMEMCACHED")
	ringHash := profile.Among("hash", f.hashes(), f.ketama)
	return []family{
		{ByPosition: true, Axes: axes{profile.Among("hash", f.hashes(), HashNative)}},
		{Axes: axes{ketama, ringHash, format}},
		{Axes: axes{ketama, profile.Is("weights", "true"), format, ringHash.OnKeys()}},
	}
}

func (f spyFork) settings(s *Spymemcached, set *settings) {
	setting.OneOf(set, "locator", &s.Mode, spyModes)
	setting.OneOf(set, "hash", &s.Hash, f.hashes())
	setting.OneOf(set, "nodeKeyFormat", &s.LibmemcachedLabels,
		map[string]bool{"SPYMEMCACHED": false, "LIBMEMCACHED": true})
	set.Bool("weights", &s.Weighted)
	setting.OneOf(set, "failureMode", &s.NoFailover,
		map[string]bool{"Redistribute": false, "Retry": true, "Cancel": true})
}

func (f spyFork) build(s Spymemcached, nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeModulo, ModeKetama, ModeConsistent)
	o.Hash(&s.Hash, cmp.Or(map[Mode]Hash{ModeKetama: f.ketama}[s.Mode], HashNative), f.hashes())
	o.Forbid(s.Mode == ModeModulo && (s.Weighted || s.LibmemcachedLabels),
		f.name+" has weights and a node key format only with the ketama locator")
	b, err := o.Nodes(nodes, math.MaxInt32)
	if !s.Weighted {
		b, err = o.Unweighted(f.name+", unless it is Weighted (weights=true),", nodes)
	}
	if err != nil {
		return nil, err
	}

	hash := javaHashers[s.Hash]
	if s.Mode == ModeModulo {
		l := profile.New(b, hash, profile.Modulo(b.InOrder(), profile.Each(1)))
		l.ThenInOrder = !s.NoFailover
		return l, nil
	}
	points, err := f.points(s, b)
	if err != nil {
		return nil, err
	}
	l := profile.New(b, hash, profile.Ceiling(points))
	if !s.NoFailover {
		l.Retries, l.Rehash = 6, profile.RetryBySum(hash, 0)
	}
	return l, nil
}

func (f spyFork) points(s Spymemcached, b profile.Base) (ring.Points, error) {
	names, err := profile.JavaNames(b, func(a profile.JavaAddress) (string, error) {
		if s.LibmemcachedLabels {
			return f.address(a).HostOddPort()
		}
		return f.address(a).Trimmed()
	})
	switch order := profile.LastFirst(b); {
	case err != nil:
		return nil, err
	case s.Weighted:
		return digests[f.ketama].Points(profile.Numbered(order, names, "-", profile.DigestsByShare(b)), 4), nil
	case s.Hash == f.ketama:
		return digests[f.ketama].Points(profile.Numbered(order, names, "-", profile.Each(40)), 4), nil
	default:
		return profile.Points(javaHashers[s.Hash], profile.Numbered(order, names, "-", profile.Each(160))), nil
	}
}
