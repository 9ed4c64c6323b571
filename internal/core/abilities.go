// Package core is the machinery under package chash. Its subpackages are the hashes
// and indexes; this one makes locators of them, and adds failover and zones.
//
// This file lists what a locator can do beyond [Ranker]. Each ability is a small
// interface with one function that asks for it, and that falls back on Index and Rank.
// A wrapper, such as [Tagged], has each ability by calling that function on the
// locator inside it.
package core

import (
	"slices"

	"github.com/chash/chash/internal/core/zones"
)

// A Ranker is the part of a chash.Locator that places keys. One that has only some
// of the nodes gives the Index -1 if a key's rank holds none of them.
type Ranker interface {
	Index(key string) int
	Rank(dst []int, key string, n int) []int
}

// A Batcher places many keys at once.
type Batcher interface {
	IndexAll(dst []int, keys []string) []int
}

// IndexAll appends the Index of each key.
func IndexAll(l Ranker, dst []int, keys []string) []int {
	if len(keys) >= 4 { // for fewer keys, the plain loop is faster
		dst = slices.Grow(dst, len(keys))
		if b, ok := l.(Batcher); ok {
			return b.IndexAll(dst, keys)
		}
	}
	for _, key := range keys {
		dst = append(dst, l.Index(key))
	}
	return dst
}

// A Skipper passes over dead nodes without ranking them. It may decline, with nil.
type Skipper interface {
	Without(down []bool) Ranker
}

// Without returns the ranker of the nodes of l that are not down, in the order of l.
// Some node must be up, and down must not change afterwards. The result is for Index,
// Rank and [Replicas] alone.
func Without(l Ranker, down []bool) Ranker {
	if s, ok := l.(Skipper); ok {
		if live := s.Without(down); live != nil {
			return live
		}
	}
	return &filter{l, down, countUp(down)}
}

// A Splitter spreads its ranks over zones with a [zones.Walk] of its own, which is quicker
// than asking for ever longer ranks. It may decline, with nil.
type Splitter interface {
	Split(z *zones.Zones) SpreadFunc
}

// A SpreadFunc is [zones.Spreader.Spread] for a locator's keys.
type SpreadFunc func(dst []int, key Key, n int, rule zones.Rule) []int

// Split returns the function that spreads the ranks of l over z.
func Split(l Ranker, z *zones.Zones) SpreadFunc {
	if s, ok := l.(Splitter); ok {
		if spread := s.Split(z); spread != nil {
			return spread
		}
	}
	return zones.NewSpreader(z, func(key Key, s *zones.Search) {
		meet := func(node int) bool { return uint(node) < uint(len(z.Of)) && s.Meet(node) }
		findInRank(l, key, 2*s.N, 2*len(z.Of), meet)
	}).Spread
}

// A Zoner is a locator whose rank may be spread over zones already.
type Zoner interface {
	Zones() *zones.Zones
	Replicas(dst []int, key string, n int) []int
}

// ZonesOf returns the zones over which l spreads its rank, or nil.
func ZonesOf(l Ranker) *zones.Zones {
	if z, ok := l.(Zoner); ok {
		return z.Zones()
	}
	return nil
}

// Replicas is l.Rank, but if l has zones and lacks some nodes, it spreads the rest again.
func Replicas(l Ranker, dst []int, key string, n int) []int {
	if z, ok := l.(Zoner); ok {
		return z.Replicas(dst, key, n)
	}
	return l.Rank(dst, key, n)
}

// A Tagger is a locator that may look at only a part of a key.
type Tagger interface {
	Tag(key string) string
}

// TagOf returns the part of key that l looks at. Keys with one tag have one rank.
func TagOf(l Ranker, key string) string {
	if t, ok := l.(Tagger); ok {
		return t.Tag(key)
	}
	return key
}
