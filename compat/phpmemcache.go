package compat

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/core/ring"
)

// PHPMemcache is PHP's memcache extension 4.0.5.2. The one called memcached is
// [Libmemcached].
//
// Like the client, it cuts a key to 250 bytes, and hashes its spaces and control bytes as "_".
// The ring is read at only 1,024 places, so a large fleet balances badly.
type PHPMemcache struct {
	Mode                Mode // ModeConsistent (the default), or ModeModulo for "standard"
	Hash                Hash // HashCRC32 (the default), or HashFNV32a for "fnv"
	NoFailover          bool // allow_failover is off
	MaxFailoverAttempts int  // 0 means 20
	UnsignedChar        bool // the client is built with an unsigned char, as on ARM Linux
}

var phpHashes = map[string]Hash{"crc32": HashCRC32, "fnv": HashFNV32a}

var anyPHPHash = profile.Among("memcache.hash_function", phpHashes, HashCRC32)

var phpMemcache = profile.Describe("php-memcache", (*PHPMemcache).settings,
	family{MaxWeight: profile.WeightCostsPoints, Axes: axes{anyPHPHash, profile.UnsignedChar}},
	family{ByPosition: true, Axes: axes{
		profile.Is("memcache.hash_strategy", "standard"),
		anyPHPHash,
		profile.UnsignedChar,
	}},
)

func (s *PHPMemcache) settings(set *settings) {
	setting.OneOf(set, "memcache.hash_strategy", &s.Mode,
		map[string]Mode{"consistent": ModeConsistent, "standard": ModeModulo})
	setting.OneOf(set, "memcache.hash_function", &s.Hash, phpHashes)
	set.Not("memcache.allow_failover", &s.NoFailover)
	set.Count("memcache.max_failover_attempts", &s.MaxFailoverAttempts)
	set.Bool("unsigned_char", &s.UnsignedChar)
}

// New implements [chash.Strategy].
func (s PHPMemcache) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeConsistent, ModeModulo)
	o.Hash(&s.Hash, HashCRC32, phpHashes)
	o.Count("MaxFailoverAttempts", &s.MaxFailoverAttempts, 20)
	b, err := o.Nodes(nodes, map[Mode]int{ModeConsistent: ring.MaxPoints / 160, ModeModulo: ring.MaxBuckets}[s.Mode])
	if err != nil {
		return nil, err
	}
	h := profile.CRC32
	if s.Hash == HashFNV32a {
		h = cHasher(s.Hash, s.UnsignedChar)
	}
	placement, err := s.placement(b, h)
	if err != nil {
		return nil, err
	}

	rewritten := h.OfText(appendPHPKey)
	l := profile.New(b, profile.Hashing(func(key string) uint32 {
		if isPHPKey(key) {
			return h.Sum(key)
		}
		return rewritten.Sum(key)
	}), placement)
	if !s.NoFailover {
		l.Retries, l.Rehash = s.MaxFailoverAttempts, func(key string, _ uint32, try int) uint32 {
			write := func(dst []byte) []byte { return profile.AppendInt(append(appendPHPKey(dst, key), '-'), try) }
			return h.SumOf(write)
		}
	}
	return l, nil
}

// placement does not use its ring as it is, but samples it at 1,024 places.
func (s PHPMemcache) placement(b profile.Base, h hasher) (p profile.Placement[uint32], err error) {
	if s.Mode == ModeModulo {
		return profile.Modulo(b.InOrder(), b.Weight).After(hashes.Bits15From1), nil
	}
	names, err := profile.ParseNames(b, phpLabelName)
	if err != nil {
		return p, err
	}
	r := profile.Points(h, profile.Numbered(b.InOrder(), names, "-", b.PerWeight(160))).Ring()
	var slots [1024]int32
	for i := range slots {
		slots[i] = int32(r.Owner(uint32(i) * 0x3fffff))
	}
	p.Owner = func(hash uint32) int { return int(slots[hash%1024]) }
	return p, nil
}

func phpLabelName(name string) (string, error) {
	if path := strings.TrimPrefix(name, "unix://"); strings.HasPrefix(path, "/") {
		return "unix://" + strings.TrimSuffix(path, ":0") + ":0", nil // the client's spelling of a socket
	}
	host, port, err := profile.SplitAddress(name)
	return host + ":" + port, err
}

// appendPHPKey appends what the client makes of a key.
func appendPHPKey(dst []byte, key string) []byte {
	for _, c := range mem.Bytes(key[:min(len(key), profile.MaxKeyLength)]) {
		if c <= ' ' {
			c = '_'
		}
		dst = append(dst, c)
	}
	return dst
}

// isPHPKey reports whether appendPHPKey would leave key as it is.
func isPHPKey(key string) bool {
	b := mem.Bytes(key)
	if len(b) < 8 {
		return !slices.ContainsFunc(b, func(c byte) bool { return c <= ' ' })
	}
	// In eight bytes at once, those that are too small borrow their top bit.
	const ones = 0x0101010101010101
	borrows := func(b []byte) uint64 {
		word := binary.LittleEndian.Uint64(b)
		return (word - '!'*ones) &^ word
	}
	found := borrows(b[len(b)-8:])
	for ; len(b) > 8; b = b[8:] {
		found |= borrows(b)
	}
	return found&(0x80*ones) == 0 && len(key) <= profile.MaxKeyLength
}
