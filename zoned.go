package chash

import (
	"fmt"

	"github.com/chash/chash/internal/core/nodeset"
)

// Zoned returns a strategy that spreads a key's replicas over zones, racks or
// hosts. It asks zone once for each node, in New, and the answer must not be empty.
//
// Its rank is that of s, spread: first each zone's first node, in the order that
// s gives, then each zone's second, and so on. So the owner is that of s, and
// wrapping a strategy moves no key's owner.
//
// Replicas are shared out by zone, and by weight only within one. With three zones
// and three replicas each zone holds a copy of every key, so each node of a small
// zone holds more than its share.
func Zoned(s Strategy, zone func(name string) string) Strategy { return &zoned{s, zone} }

type zoned struct {
	inner Strategy
	zone  func(name string) string
}

func (s *zoned) New(nodes []Node) (Locator, error) { return newWrapped(s, nodes) }

func (s *zoned) unwrap() Strategy { return s.inner }

func (s *zoned) wrap(inner Locator, nodes []Node) (Locator, error) {
	if len(nodes) == 0 {
		return nil, ErrNoNodes
	}
	if s.zone == nil {
		return nil, fmt.Errorf("%w, so node %q has no zone", errNilZone, nodes[0].Name)
	}
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = s.zone(n.Name)
		if names[i] == "" {
			return nil, fmt.Errorf("%w: the zone of node %q is empty", ErrInvalidName, n.Name)
		}
	}
	return newZonedLocator(inner, nodeset.NewZones(names)), nil
}

var errNilZone = fmt.Errorf("%w: the function of Zoned is nil", ErrInvalidOption)

// newZonedLocator returns the most capable locator that inner allows.
func newZonedLocator(inner Locator, zones *nodeset.Zones) Locator {
	if t, ok := inner.(*taggedLocator); ok { // the same placement, with the zones next to the scores
		return &taggedLocator{newZonedLocator(t.Locator, zones)}
	}
	l := zonedLocator{inner, zones}
	hashing, ok := inner.(HashLocator)
	if !ok {
		return &l
	}
	if s, ok := inner.(interface{ scores() *scored }); ok && zones.Count <= maxScoredZones {
		return newZonedScores(zonedHashLocator{l, hashing}, s.scores())
	}
	return &zonedHashLocator{l, hashing}
}

// zonesOf returns the zones over which l spreads its ranks, or nil.
func zonesOf(l Locator) *nodeset.Zones {
	switch l := l.(type) {
	case *taggedLocator:
		return zonesOf(l.Locator)
	case interface{ zoning() *nodeset.Zones }:
		return l.zoning()
	}
	return nil
}

type zonedLocator struct {
	Locator
	zones *nodeset.Zones
}

func (l *zonedLocator) zoning() *nodeset.Zones { return l.zones }

func (l *zonedLocator) IndexAll(dst []int, keys []string) []int {
	return IndexAll(l.Locator, dst, keys)
}

func (l *zonedLocator) Rank(dst []int, key string, n int) []int {
	return l.zones.SpreadRank(dst, n, func(dst []int, n int) []int { return l.Locator.Rank(dst, key, n) })
}

type zonedHashLocator struct {
	zonedLocator
	hashing HashLocator
}

func (l *zonedHashLocator) IndexHash(hash uint64) int { return l.hashing.IndexHash(hash) }

func (l *zonedHashLocator) RankHash(dst []int, hash uint64, n int) []int {
	return l.zones.SpreadRank(dst, n, func(dst []int, n int) []int { return l.hashing.RankHash(dst, hash, n) })
}
