package chash

import (
	"fmt"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/zones"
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

func (s *zoned) New(nodes []Node) (Locator, error) { return s.build(nodes, nil, false) }

var errNilZone = fmt.Errorf("%w: the function of Zoned is nil", ErrInvalidOption)

func (s *zoned) build(nodes []Node, old Locator, sameNodes bool) (Locator, error) {
	inner, err := build(s.inner, nodes, unwrap(old), sameNodes)
	switch {
	case err != nil:
		return nil, err
	case len(nodes) == 0:
		return nil, ErrNoNodes
	case s.zone == nil:
		return nil, fmt.Errorf("%w, so node %q has no zone", errNilZone, nodes[0].Name)
	}
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = s.zone(n.Name)
		if names[i] == "" {
			return nil, fmt.Errorf("%w: the zone of node %q is empty", ErrInvalidName, n.Name)
		}
	}
	l := zonedLocator{core.NewZoned(inner, zones.New(names)), inner}
	if hashing, ok := inner.(HashLocator); ok {
		return &zonedHashLocator{l, hashing}, nil
	}
	return &l, nil
}

type zonedLocator struct {
	core.Zoned
	inner Locator
}

func (l *zonedLocator) Locate(key string) string { return l.inner.Locate(key) }
func (l *zonedLocator) Index(key string) int     { return l.inner.Index(key) }
func (l *zonedLocator) Nodes() []Node            { return l.inner.Nodes() }

type zonedHashLocator struct {
	zonedLocator
	hashing HashLocator
}

func (l *zonedHashLocator) IndexHash(hash uint64) int { return l.hashing.IndexHash(hash) }

func (l *zonedHashLocator) RankHash(dst []int, hash uint64, n int) []int {
	return l.RankKey(dst, core.Key{Hash: hash, Hashed: true}, n, zones.Failover)
}
