package chash

import (
	"slices"

	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// A ringLocator is the locator of Ring, Ketama and FNVRing.
type ringLocator struct {
	base
	hash Hash
	ring ring.Ring
	md5  bool // hash is MD5, which is quicker in batches
}

// newRingLocator asks pointsOf for the points of some nodes, in order of name. If
// old is a ring by the same rule, those are only the nodes that have changed. So
// no node's points may depend on another node.
func newRingLocator(b base, hash Hash, old Locator, pointsOf func(order []int) ring.Points) *ringLocator {
	l := &ringLocator{base: b, hash: hash}
	if old, ok := old.(*ringLocator); ok {
		if change := b.Since(old.List); len(change.Joined) <= len(b.List)/8+1 {
			slices.SortFunc(change.Joined, b.CompareNames)
			l.ring = *old.ring.Updated(len(b.List), change.Kept, pointsOf(change.Joined), b.CompareNames)
			return l
		}
	}
	l.ring = *pointsOf(b.ByName()).Ring()
	return l
}

func (l *ringLocator) IndexHash(hash uint64) int { return l.ring.Owner(uint32(hash)) }

func (l *ringLocator) Locate(key string) string { return l.Name(l.IndexHash(l.hash(key))) }
func (l *ringLocator) Index(key string) int     { return l.IndexHash(l.hash(key)) }

func (l *ringLocator) IndexAll(dst []int, keys []string) []int {
	start := len(dst)
	if l.md5 {
		dst = md5batch.AppendWords(dst, keys)
	} else {
		for _, key := range keys {
			dst = append(dst, int(l.hash(key)))
		}
	}
	l.ring.Resolve(dst[start:])
	return dst
}

func (l *ringLocator) Rank(dst []int, key string, n int) []int {
	return l.RankHash(dst, l.hash(key), n)
}

func (l *ringLocator) RankHash(dst []int, hash uint64, n int) []int {
	list := nodeset.NewRanking(dst, n, len(l.List))
	l.ring.Rank(&list, uint32(hash), nil)
	return list.End()
}

func (l *ringLocator) without(down []bool) ranker { return &liveRing{l, down, countUp(down)} }

// A liveRing walks past the points of the nodes that are down.
type liveRing struct {
	all  *ringLocator
	down []bool
	live int
}

func (r *liveRing) Index(key string) int { return r.all.ring.FirstUp(uint32(r.all.hash(key)), r.down) }

func (r *liveRing) Rank(dst []int, key string, n int) []int {
	list := nodeset.NewRanking(dst, min(n, r.live), len(r.down))
	r.all.ring.Rank(&list, uint32(r.all.hash(key)), r.down)
	return list.End()
}
