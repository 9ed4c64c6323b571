package core

import (
	"github.com/chash/chash/internal/core/hrw"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/zones"
)

const (
	// With more zones than this, a short rank seldom meets one twice, and is tried first.
	fewZones = 16

	// Among more zones, only one with so many live nodes is worth a set.
	largeZone = 128

	// For more nodes of a zone, one sort of the whole rank beats counting the dead ahead of each.
	mostCounted = 32
)

// scoredZones finds the best nodes of each zone apart, so it does not matter how far
// down the whole rank they are.
type scoredZones struct {
	*Scored
	zones    *zones.Zones
	up, lost [][]int32  // by zone
	live     []int32    // the zones with a node that is up
	sets     []*hrw.Set // of those nodes, by zone; some may be nil
}

// Split implements [Splitter].
func (s *Scored) Split(z *zones.Zones) Spread {
	split := &scoredZones{Scored: s, zones: z, sets: make([]*hrw.Set, z.Count)}
	split.up, split.lost = z.Members()
	for zone, up := range split.up {
		if len(up) > 0 {
			split.live = append(split.live, int32(zone))
		}
	}
	for _, zone := range split.live {
		if len(split.live) <= fewZones || len(split.up[zone]) >= largeZone {
			split.sets[zone] = s.Set.Subset(split.up[zone])
		}
	}
	return split.spread
}

func (s *scoredZones) spread(dst []int, key Key, n int, again bool) []int {
	z, hash := s.zones, key.HashBy(s.Hash)
	depth := n // how many nodes one zone may have to supply
	switch {
	case n <= len(s.live) && (again || z.Healthy()):
		depth = 1
	case again || z.Healthy():
		depth = z.Rounds(n)
	}

	var longest int // of the whole ranks that are worth a try
	switch {
	case depth > mostCounted && !z.Healthy():
		longest = len(z.Of)
	case len(s.live) > max(fewZones, len(z.Of)/32): // going by zones costs more than scoring all nodes
		longest = 4 * max(n, len(s.live))
	case len(s.live) > fewZones && 2*z.Up > len(z.Of):
		longest = 2 * n
	}
	if longest > 0 {
		p := z.Pick(n, again)
		final := showPrefixes(p, z, s.Scored, Key{Hash: hash, Hashed: true}, 2*n, longest)
		if result := p.End(dst); final {
			return result
		}
	}

	buf := nodeset.Buffers.Get(0)
	defer nodeset.Buffers.Put(buf)
	owner, scoreHash := s.first(hash), s.ScoreHash(hash)
	*buf = s.bestOfEach(*buf, owner, scoreHash, depth)
	if depth == 1 && z.Healthy() {
		return append(dst, (*buf)[:n]...)
	}
	p := z.Pick(n, again)
	for _, node := range *buf {
		p.AddLive(node, func(enough int) int { return s.deadAhead(node, owner, scoreHash, enough) })
	}
	return p.End(dst)
}

// bestOfEach overwrites buf with the first few live nodes of each zone, in the order of the whole rank.
func (s *scoredZones) bestOfEach(buf []int, owner int, scoreHash uint64, few int) []int {
	if owner >= 0 && s.zones.Down[owner] {
		owner = -1
	}
	best := buf[:0]
	for _, zone := range s.live {
		start := len(best)
		if s.sets[zone] != nil {
			best = s.sets[zone].Rank(best, scoreHash, few)
		} else {
			best = s.Set.RankAmong(best, s.up[zone], scoreHash, few)
		}
		if owner >= 0 && s.zones.Of[owner] == zone {
			putFirst(best[start:], owner)
		}
	}
	s.Set.Sort(best, scoreHash)
	putFirst(best, owner)
	return best
}

// deadAhead counts the nodes of a live node's zone that are down and rank before it, up to enough.
func (s *scoredZones) deadAhead(node, owner int, scoreHash uint64, enough int) int {
	zone := s.zones.Of[node]
	if node == owner || len(s.lost[zone]) == 0 {
		return 0
	}
	count := s.Set.Ahead(s.lost[zone], node, scoreHash)
	if owner >= 0 && s.zones.Down[owner] && s.zones.Of[owner] == zone && s.Set.Beats(node, owner, scoreHash) {
		count++ // the owner is ahead whatever its score
	}
	return count
}
