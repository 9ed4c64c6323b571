package compat

import (
	"cmp"
	"math"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
)

// Libmemcached is libmemcached 1.1.4, and so PHP's memcached extension; [Pylibmc]
// has other words for it. It does not fail over. Some builds abort at a ring's 101st server;
// here the same rule goes on.
//
// A ring hashes a socket's port too. Spell a socket "/path:0" for PHP's
// addServers, and "/path" for its addServer with the port 0.
type Libmemcached struct {
	// Mode is ModeModulo (the default), which ignores weights, ModeKetama for
	// OPT_LIBKETAMA_COMPATIBLE, or ModeConsistent. That has 100 points a node,
	// but takes the points of ModeKetama if any weight is above 1.
	Mode Mode

	// Hash is HashOneAtATime, HashMD5, HashCRC32, HashMurmur or an FNV hash.
	// The default is HashMD5 for ModeKetama, and otherwise HashOneAtATime.
	Hash Hash

	// PointHash is the hash of ModeConsistent's 100 points, by default Hash.
	// They differ if the client sets OPT_HASH after its ring is built.
	PointHash Hash

	UnsignedChar bool // the client is built with an unsigned char, as on ARM Linux
}

var libHashes = map[string]Hash{
	"HASH_DEFAULT": HashOneAtATime, "HASH_MD5": HashMD5, "HASH_CRC": HashCRC32, "HASH_MURMUR": HashMurmur,
	"HASH_FNV1_32": HashFNV32, "HASH_FNV1A_32": HashFNV32a, "HASH_FNV1_64": HashFNV64, "HASH_FNV1A_64": HashFNV64a,
}

var anyLibHash = profile.Among("OPT_HASH", libHashes, HashOneAtATime)

var libmemcached = profile.Client{
	Name:     "libmemcached",
	Alias:    "php-memcached",
	Settings: configureLibmemcached,
	Variants: []family{
		{ByPosition: true, Axes: axes{anyLibHash, profile.UnsignedChar}},
		{Axes: axes{profile.Is("OPT_SORT_HOSTS", "true").AsMinor(), anyLibHash, profile.UnsignedChar}},
		{Axes: axes{profile.Is("OPT_DISTRIBUTION", "DISTRIBUTION_CONSISTENT"), anyLibHash, profile.UnsignedChar}},
		{Axes: axes{
			profile.Is("OPT_DISTRIBUTION", "DISTRIBUTION_CONSISTENT"),
			profile.Is("point_hash", "HASH_DEFAULT").AsMinor(),
			anyLibHash.OnKeys(),
			profile.UnsignedChar,
		}},
		{Axes: axes{
			profile.Is("OPT_LIBKETAMA_COMPATIBLE", "true"),
			profile.Among("OPT_HASH", libHashes, HashMD5).OnKeys(),
			profile.UnsignedChar,
		}},
	},
}

func configureLibmemcached(set *settings) (chash.Strategy, error) {
	var s Libmemcached
	var sorted bool
	setting.OneOf(set, "OPT_DISTRIBUTION", &s.Mode,
		map[string]Mode{"DISTRIBUTION_MODULA": ModeModulo, "DISTRIBUTION_CONSISTENT": ModeConsistent}).
		Except(profile.NotReproduced, "DISTRIBUTION_VIRTUAL_BUCKET")
	setting.OneOf(set, "OPT_LIBKETAMA_COMPATIBLE", &s.Mode, setting.Booleans(ModeKetama, "")) // false undoes the above
	setting.OneOf(set, "OPT_HASH", &s.Hash, libHashes).
		Except("most builds lack it, and keep the hash that was set before", "HASH_HSIEH")
	setting.OneOf(set, "point_hash", &s.PointHash, libHashes)
	set.Bool("unsigned_char", &s.UnsignedChar)
	set.Off("OPT_REMOVE_FAILED_SERVERS", profile.Ejects)
	set.Off("OPT_AUTO_EJECT_HOSTS", profile.Ejects)
	set.Off("OPT_HASH_WITH_PREFIX_KEY", "leave it out, and look keys up with their prefix")
	set.Refused("OPT_PREFIX_KEY", profile.UnhashedPrefix)
	set.Refused("OPT_LIBKETAMA_HASH", profile.NoEffect)
	set.Bool("OPT_SORT_HOSTS", &sorted)
	if err := set.Apply(); err != nil {
		return nil, err
	}
	if sorted {
		return SortedLibmemcached(s), nil
	}
	return s, nil
}

// New implements [chash.Strategy].
func (s Libmemcached) New(nodes []chash.Node) (chash.Locator, error) { return s.build(nodes, false) }

// SortedLibmemcached is [Libmemcached] with OPT_SORT_HOSTS, which puts the
// servers in order of host and port. Index still counts in the order given.
type SortedLibmemcached Libmemcached

// New implements [chash.Strategy].
func (s SortedLibmemcached) New(nodes []chash.Node) (chash.Locator, error) {
	return Libmemcached(s).build(nodes, true)
}

func (s Libmemcached) build(nodes []chash.Node, sorted bool) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeModulo, ModeConsistent, ModeKetama)
	o.Hash(&s.Hash, cmp.Or(map[Mode]Hash{ModeKetama: HashMD5}[s.Mode], HashOneAtATime), libHashes)
	o.Forbid(s.PointHash != "" && s.Mode != ModeConsistent,
		"libmemcached has a point hash only with the consistent distribution")
	o.Hash(&s.PointHash, s.Hash, libHashes)
	b, err := o.Nodes(nodes, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	return s.place(b, sorted, libmemcachedAddress, address.label)
}

// place takes options that are filled in, and how the library holds and labels a server.
func (s Libmemcached) place(
	b profile.Base, sorted bool, parse func(name string) (address, error), label func(address) string,
) (chash.Locator, error) {
	hash, order := cHasher(s.Hash, s.UnsignedChar), b.InOrder()
	servers, err := profile.ParseNames(b, parse)
	if err != nil && (sorted || s.Mode != ModeModulo) { // or else names play no part
		return nil, err
	}
	if sorted {
		order = b.SortedBy(func(i, j int) int { return servers[i].compare(servers[j]) })
	}
	if s.Mode == ModeModulo {
		return profile.New(b, hash, profile.Modulo(order, profile.Each(1))), nil
	}

	names := make([]string, len(servers))
	for i, a := range servers {
		names[i] = label(a)
	}
	if s.Mode == ModeKetama || b.TotalWeight() > len(b.List) {
		points := profile.Numbered(order, names, "-", profile.DigestsByShare(b)).Digested(4)
		return profile.New(b, hash, profile.Ceiling(points)), nil
	}
	labels := profile.Numbered(order, names, "-", profile.Each(100))
	return profile.New(b, hash, profile.Ceiling(profile.Points(cHasher(s.PointHash, s.UnsignedChar), labels))), nil
}

type address struct{ host, port string }

func (a address) label() string { return profile.WithOddPort(a.host, a.port) }

// compare sorts by host, and then by the port as a number.
func (a address) compare(b address) int {
	return cmp.Or(strings.Compare(a.host, b.host), len(a.port)-len(b.port), strings.Compare(a.port, b.port))
}

// libmemcachedAddress splits a server as the library holds it.
func libmemcachedAddress(name string) (address, error) {
	if name[0] == '/' {
		colon := strings.LastIndexByte(name, ':')
		if port, err := profile.PortNumber(name[colon+1:]); err == nil {
			return address{name[:colon], port}, nil
		}
		return address{name, profile.DefaultPort}, nil
	}
	host, port, err := profile.SplitAddress(name)
	if port == "0" {
		port = profile.DefaultPort
	}
	return address{profile.Unbracket(host), port}, err
}
