package compat

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// Twemproxy is a pool of twemproxy (nutcracker) 0.5.0. A node's name is the
// server's alias if it has one, and otherwise its "host:port" or path.
//
// It does not fail over. With auto_eject_hosts it rebuilds the pool without a
// dead server: remove the node to follow.
type Twemproxy struct {
	Mode Mode // ModeKetama (the default) or ModeModulo

	// Hash is HashFNV64a (the default), another FNV hash, HashMD5, HashMurmur,
	// HashOneAtATime, HashJenkins, HashHsieh, HashCRC16, HashCRC32 or HashCRC32a.
	Hash Hash

	HashTag string // two bytes, such as "{}", or none

	// Aliases says that every name is an alias. It matters for one that ends
	// in ":11211", which the proxy drops from an address but not from an alias.
	Aliases bool

	UnsignedChar bool // the proxy is built with an unsigned char, as on ARM Linux
}

var twemproxyHashes = map[string]Hash{
	"fnv1_32": HashFNV32, "fnv1a_32": HashFNV32a, "fnv1_64": HashFNV64, "fnv1a_64": HashFNV64a,
	"md5": HashMD5, "murmur": HashMurmur, "one_at_a_time": HashOneAtATime, "crc32": HashCRC32, "crc32a": HashCRC32a,
	"jenkins": HashJenkins, "hsieh": HashHsieh, "crc16": HashCRC16,
}

var twemproxy = profile.Describe("twemproxy", (*Twemproxy).settings, family{Axes: axes{
	profile.Maybe("distribution", "modula"),
	profile.Among("hash", twemproxyHashes, HashFNV64a).OnKeys(),
	profile.HashTag("hash_tag"),
	profile.Maybe("aliases", "true").AsMinor(),
	profile.UnsignedChar,
}})

func (s *Twemproxy) settings(set *settings) {
	setting.OneOf(set, "distribution", &s.Mode, map[string]Mode{"ketama": ModeKetama, "modula": ModeModulo}).
		Except("it does not depend on the key", "random")
	setting.OneOf(set, "hash", &s.Hash, twemproxyHashes)
	set.Text("hash_tag", &s.HashTag)
	set.Bool("aliases", &s.Aliases)
	set.Bool("unsigned_char", &s.UnsignedChar)
	set.Off("auto_eject_hosts", profile.Ejects)
}

// New implements [chash.Strategy].
func (s Twemproxy) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeKetama, ModeModulo)
	o.Hash(&s.Hash, HashFNV64a, twemproxyHashes)
	o.Forbid(s.HashTag != "" && len(s.HashTag) != 2,
		fmt.Sprintf(`twemproxy's hash_tag is %q; want two bytes, such as "{}"`, s.HashTag))
	b, err := o.Nodes(nodes, ring.MaxBuckets)
	if err != nil {
		return nil, err
	}
	names, err := profile.ParseNames(b, s.labelName)
	if err != nil {
		return nil, err
	}
	order := b.SortedBy(func(i, j int) int {
		return cmp.Or(len(names[i])-len(names[j]), strings.Compare(names[i], names[j]))
	})
	for i, node := range order[1:] {
		if names[node] == names[order[i]] {
			return nil, fmt.Errorf("%w: twemproxy calls both %q and %q %q",
				chash.ErrDuplicateName, b.Name(order[i]), b.Name(node), names[node])
		}
	}

	hash := cHasher(s.Hash, s.UnsignedChar).EmptyIsZero()
	if s.HashTag != "" {
		left, right := s.HashTag[0], s.HashTag[1]
		hash = hash.OfPart(func(key string) string { return hashes.Tag(key, left, right) })
	}
	if s.Mode == ModeModulo {
		return profile.New(b, hash, profile.Modulo(order, b.Weight)), nil
	}
	points := profile.Numbered(order, names, "-", profile.DigestsByShare(b)).Digested(4)
	return profile.New(b, hash, profile.Ceiling(points)), nil
}

func (s Twemproxy) labelName(name string) (string, error) {
	switch {
	case s.Aliases:
		return name, nil
	case name[0] == '/':
		return name + ":", profile.CheckNoWeight(name) // a socket has an empty port
	}
	return strings.TrimSuffix(name, ":"+profile.DefaultPort), profile.CheckNoWeight(name)
}
