package compat

import (
	"fmt"
	"math"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
)

// Pylibmc is the Python client pylibmc 1.6.3, on libmemcached 1.1.4. Its fields are
// the behaviors that the constructor is given. It does not fail over.
//
// A node's name is "host", "host:port" or a socket's bare path. On any ring, a
// weight above 1 brings in the weighted points.
//
// A ClientPool, a ThreadMappedPool and clone() forget that a ring is weighted. For
// those, write ketama_weighted as Pylibmc{Ketama: true, Hash: HashMD5}, and the
// distribution "consistent weighted" as "consistent". The setting clone does that.
type Pylibmc struct {
	// Hash is HashOneAtATime (the default), HashMD5, HashCRC32, HashMurmur,
	// HashJenkins or an FNV hash. With KetamaWeighted the client uses HashMD5 instead.
	Hash Hash

	// Ketama gives a ring of 100 points a node, which is not libketama's. Set it
	// too for a ketama_weighted that is present and false.
	Ketama bool

	KetamaWeighted bool // libmemcached's ketama

	// Distribution overrides the two above. It is empty, "modula", "consistent",
	// "consistent ketama", "consistent weighted" or "consistent ketama spy".
	Distribution string

	SortHosts    bool // _sort_hosts
	UnsignedChar bool // the client is built with an unsigned char, as on ARM Linux
}

var (
	pylibmcHashes = map[string]Hash{
		"default": HashOneAtATime, "md5": HashMD5, "crc": HashCRC32, "murmur": HashMurmur, "jenkins": HashJenkins,
		"fnv1_32": HashFNV32, "fnv1a_32": HashFNV32a, "fnv1_64": HashFNV64, "fnv1a_64": HashFNV64a,
	}
	pylibmcDistributions = []string{"modula", "consistent", "consistent ketama", "consistent weighted", pylibmcSpy}
)

const pylibmcSpy = "consistent ketama spy"

var anyPylibmcHash = profile.Among("hash", pylibmcHashes, HashOneAtATime)

var pylibmc = profile.Describe("pylibmc", (*Pylibmc).settings,
	family{ByPosition: true, Axes: axes{anyPylibmcHash, profile.UnsignedChar}},
	family{Axes: axes{profile.Is("_sort_hosts", "true").AsMinor(), anyPylibmcHash, profile.UnsignedChar}},
	family{Axes: axes{profile.Is("ketama", "true"), anyPylibmcHash, profile.UnsignedChar}},
	family{Axes: axes{profile.Is("ketama_weighted", "true")}},
	family{Axes: axes{
		profile.Is("distribution", "consistent weighted"), anyPylibmcHash.OnKeys(), profile.UnsignedChar,
	}},
	family{Axes: axes{profile.Is("distribution", pylibmcSpy), anyPylibmcHash, profile.UnsignedChar}},
	family{Axes: axes{profile.Is("distribution", pylibmcSpy), profile.Is("ketama_weighted", "true")}},
	family{Axes: axes{profile.Is("ketama_weighted", "true"), profile.Is("clone", "true").AsMinor()}},
)

func (s *Pylibmc) settings(set *settings) {
	setting.OneOf(set, "hash", &s.Hash, pylibmcHashes).Except("most builds lack it", "hsieh")
	set.Bool("ketama", &s.Ketama)
	set.Func("ketama_weighted", func(value string) error {
		weighted, err := setting.ParseBool(value)
		s.KetamaWeighted, s.Ketama = weighted, !weighted // false turns a ring on too
		return err
	})
	set.Word("distribution", &s.Distribution, pylibmcDistributions).
		Except(profile.NotReproduced, "random", "virtual bucket")
	set.Bool("_sort_hosts", &s.SortHosts)
	set.Bool("unsigned_char", &s.UnsignedChar)
	set.Func("clone", func(value string) error { // after the behaviors that it changes
		cloned, err := setting.ParseBool(value)
		if cloned {
			s.forgetWeighted()
		}
		return err
	})
	set.Refused("ketama_hash", profile.NoEffect)
	set.Off("remove_failed", profile.Ejects)
	set.Off("auto_eject", profile.Ejects)
}

// forgetWeighted leaves the ring and the hash that a copy of the client has.
func (s *Pylibmc) forgetWeighted() {
	if s.KetamaWeighted {
		s.KetamaWeighted, s.Ketama, s.Hash = false, true, HashMD5
	}
	if s.Distribution == "consistent weighted" {
		s.Distribution = "consistent"
	}
}

// New implements [chash.Strategy].
func (s Pylibmc) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Hash(&s.Hash, HashOneAtATime, pylibmcHashes)
	o.Word("Distribution", s.Distribution, pylibmcDistributions)
	b, err := o.Nodes(nodes, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	for _, n := range nodes {
		if first := nodes[0].Name; (n.Name[0] == '/') != (first[0] == '/') {
			return nil, fmt.Errorf("%w: pylibmc cannot mix sockets and TCP, as in %q and %q",
				chash.ErrInvalidName, first, n.Name)
		}
	}
	if s.KetamaWeighted {
		s.Hash = HashMD5
	}
	label := address.label
	if s.Distribution == pylibmcSpy {
		label = func(a address) string { return "/" + a.host + ":" + a.port }
	}
	lib := Libmemcached{Mode: s.mode(), Hash: s.Hash, PointHash: s.Hash, UnsignedChar: s.UnsignedChar}
	return lib.place(b, s.SortHosts, pylibmcAddress, label)
}

func (s Pylibmc) mode() Mode {
	switch {
	case s.Distribution == "modula", s.Distribution == "" && !s.Ketama && !s.KetamaWeighted:
		return ModeModulo
	case s.Distribution == "consistent weighted":
		return ModeKetama
	case s.KetamaWeighted && (s.Distribution == "" || s.Distribution == pylibmcSpy):
		return ModeKetama
	}
	return ModeConsistent
}

func pylibmcAddress(name string) (address, error) {
	if name[0] == '/' { // a colon is part of the path, but ":0" is the port that a label shows
		return address{strings.TrimSuffix(name, ":0"), "0"}, nil
	}
	return libmemcachedAddress(name)
}
