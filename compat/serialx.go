package compat

import (
	"math"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/ring"
)

// Serialx is the Go library github.com/serialx/hashring, as it has been since July
// 2020. A node has only as many points as its weight, so it balances very badly.
// Rank is GetNodes.
type Serialx struct {
	// Version2019 is the ring of 120 points a node, up to April 2019. It has a
	// shared point at random with NewWithWeights; here the later node has it.
	Version2019 bool
}

var serialx = profile.Describe("serialx", (*Serialx).settings,
	family{MaxWeight: profile.WeightCostsAPoint},
	family{Axes: axes{profile.Is("version", "2019")}},
)

func (s *Serialx) settings(set *settings) {
	setting.OneOf(set, "version", &s.Version2019, map[string]bool{"2019": true, "2020": false})
}

// The library reads a digest as two signed numbers. Flipping their signs keeps that order.
var serialxHash = profile.FromMD5(func(d md5batch.Digest) ring.Wide {
	number := func(low, high uint32) uint64 { return uint64(high^1<<31)<<32 | uint64(low) }
	return ring.Wide{High: number(d[0], d[1]), Low: number(d[2], d[3])}
})

// New implements [chash.Strategy].
func (s Serialx) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Nodes(nodes, map[bool]int{true: math.MaxInt32, false: ring.MaxWidePoints}[s.Version2019])
	if err != nil {
		return nil, err
	}
	order, names := profile.LastFirst(b), profile.Names(b)
	if s.Version2019 {
		points := profile.Numbered(order, names, "-", profile.DigestsExactly(b, 40)).Digested(3)
		return profile.New(b, profile.MD5, profile.Walk(b, points.Merged(ring.First).Lowered())), nil
	}
	points := profile.WidePoints(serialxHash, profile.Numbered(order, names, "-", b.Weight))
	return profile.New(b, serialxHash, profile.WideWalk(b, points.Lowered())), nil
}
