package chash

import (
	"math"
	"slices"

	"github.com/chash/chash/internal/core/hrw"
	"github.com/chash/chash/internal/core/nodeset"
)

// With more zones than this, a short rank seldom meets one twice, and is quicker
// than a set of scores for each.
const maxScoredZones = 16

// zonedScores is Zoned over a strategy that ranks by scores. It finds the best
// nodes of each zone apart, so the length of the inner rank does not matter.
type zonedScores struct {
	zonedHashLocator
	inner  *scored
	byZone []*hrw.Set
}

func newZonedScores(l zonedHashLocator, inner *scored) *zonedScores {
	z := &zonedScores{zonedHashLocator: l, inner: inner}
	z.byZone = z.split(func(int) bool { return true })
	return z
}

// split returns a set for each zone, of the nodes that keep accepts. It is nil
// for a zone that has none.
func (z *zonedScores) split(keep func(node int) bool) []*hrw.Set {
	sets := make([]*hrw.Set, z.zones.Count)
	for zone := range sets {
		sets[zone] = z.inner.set.Subset(func(node int) bool { return int(z.zones.Of[node]) == zone && keep(node) })
	}
	return sets
}

func (z *zonedScores) Rank(dst []int, key string, n int) []int {
	return z.RankHash(dst, z.inner.hash(key), n)
}

func (z *zonedScores) RankHash(dst []int, hash uint64, n int) []int {
	n = min(n, z.zones.Nodes())
	if n <= 0 {
		return dst
	}
	rounds, scoreHash := z.zones.Rounds(n), z.inner.scoreHash(hash)
	buf := nodeset.Buffers.Get(min(rounds*len(z.byZone), z.zones.Nodes()))
	defer nodeset.Buffers.Put(buf)

	owner, best := z.inner.first(hash), (*buf)[:0]
	for zone, set := range z.byZone {
		start := len(best)
		best = set.Rank(best, scoreHash, rounds)
		if owner >= 0 && int(z.zones.Of[owner]) == zone {
			putFirst(best[start:], owner)
		}
	}
	z.inner.set.Sort(best, scoreHash)
	putFirst(best, owner)
	if rounds == 1 {
		return append(dst, best[:n]...)
	}
	dst, _ = z.zones.Spread(dst, best, n)
	return dst
}

func (z *zonedScores) without(down []bool) ranker {
	if !slices.Contains(down, true) {
		return z
	}
	return &liveZonedScores{
		filter: newFilter(z, down),
		all:    z,
		up:     z.split(func(node int) bool { return !down[node] }),
		lost:   z.split(func(node int) bool { return down[node] }),
	}
}

type liveZonedScores struct {
	*filter
	all      *zonedScores
	up, lost []*hrw.Set // by zone
}

// Index scores each node once. A zone's best live node is in the round that the
// number of dead ones ahead of it gives, and the earliest round wins.
func (l *liveZonedScores) Index(key string) int {
	inner := l.all.inner
	hash := inner.hash(key)
	owner := l.all.IndexHash(hash)
	if !l.down[owner] {
		return owner
	}
	scoreHash := inner.scoreHash(hash)
	best, bestRound := -1, math.MaxInt
	for zone, up := range l.up {
		if up == nil {
			continue
		}
		node, round := up.Winner(scoreHash), 0
		if l.lost[zone] != nil {
			round = l.lost[zone].Ahead(node, scoreHash)
		}
		if int(l.all.zones.Of[owner]) == zone && inner.set.Beats(node, owner, scoreHash) {
			round++ // the owner is ahead whatever its score
		}
		if round < bestRound || round == bestRound && inner.set.Beats(node, best, scoreHash) {
			best, bestRound = node, round
		}
	}
	return best
}
