package profile

import (
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
	"github.com/chash/chash/internal/core/zones"
)

// Base holds a locator's nodes.
type Base = nodeset.Base[chash.Node]

// A Hash is the number that a client makes of a key.
type Hash interface{ uint32 | uint64 | ring.Wide }

// A Locator describes a client that hashes a key once to find its owner.
type Locator[H Hash] struct {
	Base
	Hasher[H]
	Placement[H]

	// If the owner is dead, the client makes so many more tries, numbered
	// from 0, each with the hash that Rehash gives.
	Retries int
	Rehash  func(key string, last H, try int) H

	ThenInOrder bool // after those it goes down the list, from the owner
	Reachable   int  // it stops once it has met so many nodes; New sets all

	hashes mem.Pool[H]
}

// New returns the locator that has no retries, unless p has an Order.
func New[H Hash](b Base, h Hasher[H], p Placement[H]) *Locator[H] {
	return &Locator[H]{Base: b, Hasher: h, Placement: p, Reachable: len(b.List)}
}

// Locate implements [chash.Locator].
func (l *Locator[H]) Locate(key string) string { return l.Name(l.Owner(l.Sum(key))) }

// Index implements [chash.Locator].
func (l *Locator[H]) Index(key string) int { return l.Owner(l.Sum(key)) }

// IndexAll serves [chash.IndexAll].
func (l *Locator[H]) IndexAll(dst []int, keys []string) []int {
	buf := l.hashes.Get(md5batch.Size)
	defer l.hashes.Put(buf)
	for batch := range slices.Chunk(keys, md5batch.Size) {
		sums := (*buf)[:len(batch)]
		l.sumAll(sums, batch)
		dst = l.appendOwners(dst, sums)
	}
	return dst
}

// Rank implements [chash.Locator].
func (l *Locator[H]) Rank(dst []int, key string, n int) []int {
	hash := l.Sum(key)
	if l.Order != nil {
		return l.Order(dst, hash, n)
	}
	list, owner := nodeset.NewRanking(dst, min(n, l.Reachable), len(l.List)), l.Owner(hash)
	list.Add(owner)
	for try := 0; try < l.Retries && !list.Full(); try++ {
		hash = l.Rehash(key, hash, try)
		list.Add(l.Owner(hash))
	}
	for next := owner + 1; l.ThenInOrder && !list.Full(); next++ {
		list.Add(next % len(l.List))
	}
	return list.End()
}

// Without implements [core.Skipper], if the rank is a walk.
func (l *Locator[H]) Without(down []bool) core.Ranker {
	if l.ring == nil {
		return nil
	}
	return l.circle().Without(down)
}

// Split implements [core.Splitter], if the rank is a walk.
func (l *Locator[H]) Split(z *zones.Zones) core.SpreadFunc {
	if l.ring == nil {
		return nil
	}
	return l.circle().Split(z)
}

func (l *Locator[H]) circle() *core.Circle {
	start := func(key string) uint64 { return uint64(l.start(l.Sum(key))) }
	return &core.Circle{Hash: start, Ring: *l.ring, Weights: l.List}
}

// WithHasherOf returns a locator that shares the ring or table of l, which is costly to
// build, but hashes keys as other does. It has no retries. It is nil unless both
// are a [Locator] of 32 bits.
func WithHasherOf(l, other chash.Locator) chash.Locator {
	placing, ok1 := l.(*Locator[uint32])
	hashing, ok2 := other.(*Locator[uint32])
	if !ok1 || !ok2 {
		return nil
	}
	return New(placing.Base, hashing.Hasher, placing.Placement)
}
