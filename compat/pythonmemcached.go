package compat

import (
	"strconv"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// PythonMemcached is the Python client python-memcached 1.59; for later versions, use
// [PythonMemcached160]. Only the order and the weights of the nodes matter. Leave
// out a node of weight 0, which the client gives no keys. It gives up after ten tries.
type PythonMemcached struct {
	OldHash bool // the program calls useOldServerHashFunction
}

// PythonMemcached160 is python-memcached from 1.60 on. It no longer turns a hash of 0
// into 1, and so differs from [PythonMemcached] on one key in 32,768.
type PythonMemcached160 PythonMemcached

var pythonMemcached = profile.Client{
	Name:     "python-memcached",
	Settings: configurePythonMemcached,
	Variants: []family{
		{ByPosition: true, Axes: axes{profile.Maybe("useOldServerHashFunction", "true")}},
		{ByPosition: true, Axes: axes{profile.Is("version", "1.62").AsMinor()}},
	},
}

func configurePythonMemcached(set *settings) (chash.Strategy, error) {
	var s PythonMemcached
	var v profile.Version
	set.Bool("useOldServerHashFunction", &s.OldHash)
	set.Func("version", v.Set)
	if err := set.Apply(); err != nil {
		return nil, err
	}
	if v.From(1, 60) {
		return PythonMemcached160(s), nil
	}
	return s, nil
}

// New implements [chash.Strategy].
func (s PythonMemcached) New(nodes []chash.Node) (chash.Locator, error) {
	return s.build(nodes, profile.Hashing(func(key string) uint32 { return hashes.Bits15From1(hashes.CRC32(key)) }))
}

// New implements [chash.Strategy].
func (s PythonMemcached160) New(nodes []chash.Node) (chash.Locator, error) {
	return PythonMemcached(s).build(nodes, profile.CRC15)
}

func (s PythonMemcached) build(nodes []chash.Node, hash hasher) (chash.Locator, error) {
	b, err := new(options).Nodes(nodes, ring.MaxBuckets)
	if err != nil {
		return nil, err
	}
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
