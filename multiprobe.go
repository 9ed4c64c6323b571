package chash

import (
	"fmt"
	"math"
	"slices"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/probe"
	"github.com/chash/chash/internal/core/ring"
	"github.com/chash/chash/internal/core/zones"
)

// MultiProbe is the strategy to start with. Each node has 128 points, and each key
// eight probes. A node's distance d is the least XOR of one of its points with one of
// the probes. The lowest (2d + 1) / weight wins, and the smaller name wins a tie. It
// builds on Appleton and O'Reilly's multi-probe consistent hashing.
//
// Adding, removing or reweighting a node moves only that node's keys, the order of the
// list is irrelevant, and multiplying every weight moves no key. A node's share is off by
// about 1/√(30 × points), which is 1.6%. Ties favour small names by about (all points) / 2^30,
// and a node starves beside one that is many million times as heavy. Owners, replicas and
// failover take constant time, and a node takes 1.1 to 2.3 KB.
type MultiProbe struct {
	Hash   Hash // of keys only; nil means XXHash
	Points int  // for each node, whatever its weight; 0 means 128
}

// New implements [Strategy]. The nodes may have 2^26 points in all, and their weights
// may add up to [math.MaxInt].
func (s MultiProbe) New(nodes []Node) (Locator, error) {
	each, err := pointsEach(s.Points, 128)
	if err != nil {
		return nil, err
	}
	if len(nodes) > ring.MaxPoints/each {
		return nil, fmt.Errorf("%w: %d nodes of %d points, and all may have %d",
			ErrTooLarge, len(nodes), each, ring.MaxPoints)
	}
	b, err := nodeset.New(nodes, math.MaxInt)
	if err != nil {
		return nil, err
	}
	pointsOf := func(points []uint32, node int) {
		seed := hashes.XXHash(b.Name(node))
		for j := range points {
			points[j] = high(hashes.SplitMix(seed + uint64(j)*hashes.Golden))
		}
	}
	index := probe.New(b.List, probe.Points{Each: each, Fill: pointsOf})
	return &multiProbeLocator{b, s.Hash.or(hashes.XXHash), index}, nil
}

func probesOf(hash uint64) probe.Probes {
	return probe.Probes{First: high(hash * hashes.Golden), Step: high(hash * 0xbf58476d1ce4e5b9)}
}

func high(x uint64) uint32 { return uint32(x >> 32) }

type multiProbeLocator struct {
	base
	hash  Hash
	index *probe.Index
}

func (l *multiProbeLocator) IndexHash(hash uint64) int { return l.index.Owner(probesOf(hash)) }

func (l *multiProbeLocator) RankHash(dst []int, hash uint64, n int) []int {
	return l.index.Rank(dst, probesOf(hash), n)
}

func (l *multiProbeLocator) Locate(key string) string {
	return l.Name(l.index.Owner(probesOf(l.hash(key))))
}
func (l *multiProbeLocator) Index(key string) int { return l.index.Owner(probesOf(l.hash(key))) }

func (l *multiProbeLocator) Rank(dst []int, key string, n int) []int {
	return l.index.Rank(dst, probesOf(l.hash(key)), n)
}

func (l *multiProbeLocator) IndexAll(dst []int, keys []string) []int {
	var probes [32]probe.Probes
	for batch := range slices.Chunk(keys, len(probes)) {
		for i, key := range batch {
			probes[i] = probesOf(l.hash(key))
		}
		dst = l.index.Owners(dst, probes[:len(batch)])
	}
	return dst
}

func (l *multiProbeLocator) Without(down []bool) core.Ranker {
	return &multiProbeLocator{l.base, l.hash, l.index.Without(down)}
}

// Split gives each thin zone an index of its own.
func (l *multiProbeLocator) Split(z *zones.Zones) core.SpreadFunc {
	const thinBy = 8 // see [zones.Zones.Thin]
	walkOf := func(index *probe.Index) zones.Walk[probe.Probes] {
		return func(p probe.Probes, s *zones.Search) { index.Walk(p, 2*s.N, s.Wants, s.Meet) }
	}
	spreader := zones.NewSpreader(z, walkOf(l.index))
	for _, nodes := range z.Thin(l.List, thinBy) {
		spreader.AddThin(nodes, func() zones.Walk[probe.Probes] { return walkOf(l.index.Subset(nodes)) })
	}
	return func(dst []int, key core.Key, n int, rule zones.Rule) []int {
		return spreader.Spread(dst, probesOf(key.HashBy(l.hash)), n, rule)
	}
}
