package compat

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math/bits"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// HAProxy is a backend of HAProxy 2.6 to 3.4 that balances by hdr, uri, url_param
// or hash. The key is the text that it extracts. A weight is at most 256.
//
// By default names play no part. A consistent ring hashes each server's id, which is
// its position unless it has one of its own: spell a server with "id 7" as "name#7".
// So removing a server without an id moves the keys of those after it.
//
// On a consistent ring, list a disabled server too, and mark it down in a
// [chash.Cluster]. Map-based rebuilds without it: remove the node to follow.
type HAProxy struct {
	Mode Mode // ModeModulo for map-based (the default), or ModeConsistent

	// Hash is HashSDBM, HashDJB2, HashWT6 or HashCRC32. As in hash-type, naming
	// none means HashSDBM, and with ModeConsistent Avalanche too.
	Hash      Hash
	Avalanche bool

	// HashKey is the hash-key of every server, for ModeConsistent: "id" (the
	// default), "id32", "guid" with the guid as the name, or "addr" or "addr-port"
	// with "ip:port". "id-3.0" is what id gave from 3.0.0 until October 2025.
	HashKey string
}

var (
	haproxyModes  = map[string]Mode{"map-based": ModeModulo, "consistent": ModeConsistent}
	haproxyHashes = map[string]Hash{"sdbm": HashSDBM, "djb2": HashDJB2, "wt6": HashWT6, "crc32": HashCRC32}
	haproxyKeys   = []string{"addr", "addr-port", "guid", "id32", "id-3.0", "id"}
	haproxySums   = map[Hash]func(string) uint32{
		HashSDBM: hashes.SDBM, HashDJB2: hashes.DJB2, HashWT6: hashes.WT6, HashCRC32: hashes.CRC32,
	}
)

var haproxy = profile.Describe("haproxy", (*HAProxy).settings,
	family{ByPosition: true, Axes: axes{haproxyTypes("map-based", "", "sdbm")}},
	family{ByPosition: true, Axes: axes{haproxyTypes("consistent", "consistent", "sdbm avalanche")}},
	family{Axes: axes{
		{Setting: "hash-key", Values: haproxyKeys[:len(haproxyKeys)-1]},
		haproxyTypes("consistent", "consistent", "sdbm avalanche"),
	}},
)

// haproxyTypes tries every hash of a method, with short in place of the one that it means.
func haproxyTypes(method, short, meaning string) profile.Axis {
	a := profile.Is("hash-type", short).OnKeys()
	for _, word := range slices.Sorted(maps.Keys(haproxyHashes)) {
		for _, hash := range []string{word, word + " avalanche"} {
			if hash != meaning {
				a.Values = append(a.Values, method+" "+hash)
			}
		}
	}
	return a
}

func (s *HAProxy) settings(set *settings) {
	set.Func("hash-type", s.setType)
	set.Word("hash-key", &s.HashKey, haproxyKeys)
	set.Refused("hash-balance-factor", "with it a key's server depends on the load; see chash.Router")
}

func (s *HAProxy) setType(value string) (err error) {
	words := strings.Fields(value)
	if len(words) > 1 && strings.EqualFold(words[len(words)-1], "avalanche") {
		s.Avalanche, words = true, words[:len(words)-1]
	}
	if len(words) == 0 || len(words) > 2 {
		return errors.New("want map-based or consistent, then maybe a function, then maybe avalanche")
	}
	s.Mode, err = setting.Find(haproxyModes, words[0])
	if err == nil && len(words) == 2 {
		s.Hash, err = setting.Find(haproxyHashes, words[1])
	}
	return err
}

// New implements [chash.Strategy].
func (s HAProxy) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeModulo, ModeConsistent)
	s.Avalanche = s.Avalanche || s.Mode == ModeConsistent && s.Hash == ""
	o.Hash(&s.Hash, HashSDBM, haproxyHashes)
	o.Word("HashKey", s.HashKey, haproxyKeys)
	o.Forbid(s.Mode != ModeConsistent && s.HashKey != "", "haproxy has a hash-key only with the hash-type consistent")
	b, err := o.Nodes(nodes, 1<<20)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(nodes, func(n chash.Node) bool { return n.Weight > 256 }); i >= 0 {
		return nil, fmt.Errorf("%w: node %q has the weight %d, and haproxy takes up to 256",
			chash.ErrInvalidWeight, nodes[i].Name, nodes[i].Weight)
	}

	sum := haproxySums[s.Hash]
	hash := profile.Hashing(sum)
	if s.Avalanche {
		hash.Sum = func(key string) uint32 { return hashes.Avalanche(sum(key)) }
	}
	if s.Mode == ModeModulo {
		return profile.New(b, hash, profile.Table[uint32](profile.ByCredit(b))), nil
	}
	bases, err := s.bases(b)
	if err != nil {
		return nil, err
	}
	count := b.PerWeight(16)
	return profile.New(b, hash, profile.Nearest(b, ring.Sort(b.InOrder(), count, func(dst []uint32) []uint32 {
		for node, base := range bases {
			for i := range uint32(count(node)) {
				dst = append(dst, hashes.Avalanche(base+i))
			}
		}
		return dst
	}))), nil
}

// bases returns the number from which each server's points count.
func (s HAProxy) bases(b profile.Base) ([]uint32, error) {
	switch s.HashKey {
	case "guid":
		return profile.ParseNames(b, func(guid string) (uint32, error) { return hashes.XXH32(guid, 0), nil })
	case "addr", "addr-port":
		return profile.ParseNames(b, s.addressBase)
	}
	ids, err := haproxyIDs(b)
	for i, id := range ids {
		switch s.HashKey {
		case "id32":
			ids[i] = hashes.Avalanche(bits.ReverseBytes32(id))
		case "id-3.0":
			ids[i] = hashes.Avalanche(id)
		default:
			ids[i] = id * 4096
		}
	}
	return ids, err
}

func (s HAProxy) addressBase(name string) (uint32, error) {
	name, _, _ = strings.Cut(name, "#")
	server, err := netip.ParseAddrPort(name)
	if err != nil {
		return 0, errors.New("haproxy hashes the resolved address, so spell the node IP:port")
	}
	ip, seed := server.Addr().AsSlice(), uint32(0)
	if s.HashKey == "addr-port" {
		seed = hashes.Avalanche(uint32(server.Port()))
	}
	if server.Addr().Is4() {
		return hashes.Avalanche(seed + binary.LittleEndian.Uint32(ip)), nil
	}
	return hashes.XXH32(string(ip), seed), nil
}

// haproxyIDs gives a server without an id the next number that is free. Every
// server moves that count on, with an id or without.
func haproxyIDs(b profile.Base) ([]uint32, error) {
	taken := make(map[uint64]string)
	ids, err := profile.ParseNames(b, func(name string) (uint32, error) {
		_, text, explicit := strings.Cut(name, "#")
		id, err := strconv.ParseUint(text, 10, 31)
		switch {
		case !explicit:
			return 0, nil
		case err != nil || id == 0:
			return 0, errors.New("want an id from 1 to 2147483647 after the #")
		case taken[id] != "":
			return 0, fmt.Errorf("%q has that id too", taken[id])
		}
		taken[id] = name
		return uint32(id), nil
	})
	next := uint64(1)
	for i, id := range ids {
		for id == 0 && taken[next] != "" {
			next++
		}
		ids[i] = cmp.Or(id, uint32(next))
		next++
	}
	return ids, err
}
