package compat

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/ring"
)

// Uhashring is the Python package uhashring 2.1. A node's name is its string as
// given. Rank is range. A node with vnodes of its own cannot be expressed.
// Leave out a node of weight 0, which the package gives no keys.
type Uhashring struct {
	Mode      Mode // ModeConsistent (the default), or ModeKetama for that hash_fn
	Vnodes    int  // 0 means 160, or 40 with ModeKetama
	Replicas  int  // ModeKetama's points for each digest; 0 means 4
	BytesKeys bool // as for [Pymemcache]
}

var uhashring = profile.Describe("uhashring", (*Uhashring).settings,
	family{MaxWeight: profile.WeightCostsPoints, Axes: axes{profile.Maybe("key_type", "bytes")}},
	family{Axes: axes{profile.Is("hash_fn", "ketama"), profile.Maybe("key_type", "bytes").OnKeys()}},
)

func (s *Uhashring) settings(set *settings) {
	setting.OneOf(set, "hash_fn", &s.Mode, map[string]Mode{"ketama": ModeKetama})
	set.Count("vnodes", &s.Vnodes)
	set.Count("replicas", &s.Replicas)
	setting.OneOf(set, "key_type", &s.BytesKeys, profile.KeyTypes)
}

// The package reads a whole digest as one big-endian number.
var uhashringHash = profile.FromMD5(func(d md5batch.Digest) ring.Wide {
	number := func(a, b uint32) uint64 { return bits.ReverseBytes64(uint64(b)<<32 | uint64(a)) }
	return ring.Wide{High: number(d[0], d[1]), Low: number(d[2], d[3])}
})

// New implements [chash.Strategy].
func (s Uhashring) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeConsistent, ModeKetama)
	if s.Mode == ModeKetama {
		return s.ketama(nodes)
	}
	o.Forbid(s.Replicas != 0, "uhashring has replicas only with the hash_fn ketama")
	o.Count("Vnodes", &s.Vnodes, 160)
	b, err := o.Nodes(nodes, ring.MaxWidePoints/s.Vnodes)
	if err != nil {
		return nil, err
	}
	labels := profile.Numbered(profile.LastFirst(b), profile.Names(b), "-", b.PerWeight(s.Vnodes))
	points := profile.WidePoints(uhashringHash, labels).Lowered()
	return profile.New(b, uhashringHash.OfPythonKey(s.BytesKeys), profile.WideWalk(b, points)), nil
}

func (s Uhashring) ketama(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Count("Vnodes", &s.Vnodes, 40)
	o.UpTo(4, "Replicas", &s.Replicas, 4)
	b, err := o.Nodes(nodes, math.MaxInt32)
	if err := cmp.Or(err, profile.Fits(b, s.Vnodes*s.Replicas, ring.MaxPoints)); err != nil {
		return nil, err
	}
	labels := profile.Numbered(profile.LastFirst(b), profile.Names(b), "-", profile.DigestsExactly(b, s.Vnodes))
	points := labels.Digested(s.Replicas).Merged(ring.First).Lowered()
	return profile.New(b, profile.MD5.OfPythonKey(s.BytesKeys), profile.Walk(b, points)), nil
}
