package compat

import (
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
)

// Pymemcache is the HashClient of the Python client pymemcache 3.5.2. It has no
// weights, and a lookup scores every node.
type Pymemcache struct {
	// BytesKeys says that the Python program passes keys as bytes, not as str.
	// The client then hashes their literal, b'...', and places them elsewhere.
	BytesKeys bool
}

var pymemcache = profile.Describe("pymemcache", (*Pymemcache).settings,
	family{Axes: axes{profile.Maybe("key_type", "bytes")}},
)

func (s *Pymemcache) settings(set *settings) {
	setting.OneOf(set, "key_type", &s.BytesKeys, profile.KeyTypes)
	set.Refused("key_prefix", profile.UnhashedPrefix)
	set.Refused("allow_unicode_keys", profile.NoEffect)
}

// New implements [chash.Strategy].
func (s Pymemcache) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Unweighted("pymemcache", nodes)
	if err != nil {
		return nil, err
	}
	names, err := profile.ParseNames(b, func(name string) (string, error) {
		if path, ok := strings.CutPrefix(name, "unix:"); ok {
			return path, nil
		}
		return profile.HostPortOrPath(name)
	})
	if err != nil {
		return nil, err
	}
	order := b.SortedBy(func(i, j int) int { return strings.Compare(names[j], names[i]) })
	prefixes := make([]string, len(order))
	for place, node := range order {
		prefixes[place] = string(appendLowBytes(nil, names[node])) + "-"
	}
	murmur3, appendKey := hashes.NewMurmur3Prefixes(prefixes), appendLowBytes
	if s.BytesKeys {
		appendKey = profile.AppendBytesLiteral
	}
	return &profile.Rendezvous{Base: b, Order: order, Score: func(scores []uint32, key string, buf []byte) []byte {
		buf = appendKey(append(buf, make([]byte, hashes.MaxTail)...), key)
		murmur3.SumAll(scores, buf)
		return buf
	}}, nil
}

// appendLowBytes appends all that the client hashes of each character.
func appendLowBytes(dst []byte, text string) []byte {
	if hashes.IsASCII(text) {
		return append(dst, text...)
	}
	for _, r := range text {
		dst = append(dst, byte(r))
	}
	return dst
}
