package compat

import (
	"encoding/hex"
	"math"
	"math/bits"
	"unicode/utf8"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/mem"
)

// Dalli is the Ruby client Dalli 3.0.6.
type Dalli struct {
	// Namespace is hashed in front of each key. Leave it empty if the keys
	// that you look up start with it already, as they do on the wire.
	Namespace string

	NoFailover bool
}

var dalli = profile.Describe("dalli", (*Dalli).settings)

func (s *Dalli) settings(set *settings) {
	set.Text("namespace", &s.Namespace)
	set.Not("failover", &s.NoFailover)
}

// New implements [chash.Strategy].
func (s Dalli) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Nodes(nodes, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	names, err := profile.ParseNames(b, profile.HostPortOrPath)
	if err != nil {
		return nil, err
	}

	all, total := float64(160*len(nodes)), float64(b.TotalWeight())
	count := func(node int) int { return int(all * float64(b.Weight(node)) / total) }
	labels := profile.Numbered(profile.LastFirst(b), names, ":", count)
	pointOf := profile.SHA1.Then(bits.ReverseBytes32)

	var prefix dalliPrefix
	if s.Namespace != "" {
		prefix = dalliPrefix(s.Namespace + ":")
	}
	l := profile.New(b, prefix.hasher(), profile.Floor(pointOf, labels))
	if !s.NoFailover {
		l.Retries, l.Rehash = 19, func(key string, _ uint32, try int) uint32 {
			write := func(dst []byte) []byte { return prefix.appendKey(profile.AppendInt(dst, try), key) }
			return profile.CRC32.SumOf(write)
		}
	}
	return l, nil
}

// A dalliPrefix is the namespace and a colon, or empty.
type dalliPrefix string

func (p dalliPrefix) hasher() hasher {
	seed := hashes.CRC32(string(p))
	return hasher{Sum: func(key string) uint32 {
		if len(p)+len(key) <= profile.MaxKeyLength {
			return hashes.CRC32After(seed, key)
		}
		return profile.CRC32.SumOf(func(dst []byte) []byte { return p.appendKey(dst, key) })
	}}
}

// appendKey appends the key that Dalli sends. It shortens one of too many
// characters, not bytes, to its start and a digest.
func (p dalliPrefix) appendKey(dst []byte, key string) []byte {
	start := len(dst)
	dst = append(append(dst, p...), key...)
	if utf8.RuneCountInString(mem.String(dst[start:])) <= profile.MaxKeyLength {
		return dst
	}
	kept, end, sum := 213, start, hashes.MD5(mem.String(dst[start:]))
	if p == "" {
		kept = 212
	}
	for range kept {
		_, size := utf8.DecodeRune(dst[end:])
		end += size
	}
	return hex.AppendEncode(append(dst[:end], ":md5:"...), sum[:])
}
