package compat

import (
	"strconv"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// PythonMemcached is the Python client python-memcached 1.59. Only the order and
// the weights of the nodes matter. It gives up after ten tries.
type PythonMemcached struct {
	OldHash bool // the program calls useOldServerHashFunction
}

var pythonMemcached = profile.Client{
	Name:     "python-memcached",
	Settings: profile.Configure((*PythonMemcached).settings),
	Variants: []profile.Family{
		{ByPosition: true, Axes: []profile.Axis{profile.Maybe("useOldServerHashFunction", "true")}},
	},
}

func (s *PythonMemcached) settings() []setting.Setting {
	return []setting.Setting{setting.Bool("useOldServerHashFunction", &s.OldHash)}
}

// New implements [chash.Strategy].
func (s PythonMemcached) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := nodeset.New(nodes, ring.MaxBuckets)
	if err != nil {
		return nil, err
	}
	hash := profile.Hashing(func(key string) uint32 { return hashes.Bits15From1(hashes.CRC32(key)) })
	if s.OldHash {
		hash = profile.CRC32
	}
	l := profile.New(b, hash, profile.Modulo(b.InOrder(), b.Weight))
	l.Retries, l.Rehash = 9, func(_ string, last uint32, try int) uint32 {
		write := func(dst []byte) []byte { return profile.AppendInt(strconv.AppendUint(dst, uint64(last), 10), try) }
		return hash.SumOf(write)
	}
	return l, nil
}
