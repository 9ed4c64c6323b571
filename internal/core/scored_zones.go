package core

import (
	"github.com/chash/chash/internal/core/hrw"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/zones"
)

const (
	// With more zones than this, a short rank seldom meets one twice.
	fewZones = 16

	// For more nodes of a zone, one sort of the whole rank beats counting the dead ahead of each.
	mostCounted = 32
)

// scoredZones walks over the best live nodes of each zone, so it does not matter how far
// down the whole rank they are.
type scoredZones struct {
	*Scored
	zones    *zones.Zones
	up, lost [][]int32  // by zone
	sets     []*hrw.Set // of the nodes that are up, by zone; nil for a small zone among many
}

// Split implements [Splitter].
func (s *Scored) Split(z *zones.Zones) SpreadFunc {
	split := &scoredZones{Scored: s, zones: z, sets: make([]*hrw.Set, z.Count)}
	split.up, split.lost = z.Members()
	for _, zone := range z.Live {
		if len(z.Live) <= fewZones || len(split.up[zone]) > hrw.SmallSet {
			split.sets[zone] = s.Set.Subset(split.up[zone])
		}
	}
	spreader := zones.NewSpreader(z, split.walk)
	return func(dst []int, key Key, n int, rule zones.Rule) []int {
		hash := key.HashBy(s.Hash)
		if z.Healthy() && n <= z.Count && z.Count <= fewZones { // the usual case needs no search
			buf := nodeset.Buffers.Get(z.Count)
			defer nodeset.Buffers.Put(buf)
			return append(dst, split.bestOfEach(*buf, hash, 1)[:n]...)
		}
		return spreader.Spread(dst, hash, n, rule)
	}
}

func (s *scoredZones) walk(hash uint64, search *zones.Search) {
	z, n := s.zones, search.N
	depth := z.Depth(n, search.Rule)

	// Sometimes the start of the whole rank is the quicker way.
	longest := 0
	switch {
	case depth > mostCounted && !z.Healthy():
		longest = len(z.Of)
	case len(z.Live) > max(fewZones, len(z.Of)/32): // going by zones costs more than scoring all nodes
		longest = 4 * max(n, len(z.Live))
	case len(z.Live) > fewZones:
		longest = 2 * n
	}
	if longest > 0 && findInRank(s.Scored, Key{Hash: hash, Hashed: true}, 2*n, longest, search.Meet) {
		return
	}

	buf := nodeset.Buffers.Get(0)
	defer nodeset.Buffers.Put(buf)
	*buf = s.bestOfEach(*buf, hash, depth)
	for _, node := range *buf {
		if search.MeetLive(node, func() int { return s.deadAhead(node, hash) }) {
			return
		}
	}
}

// bestOfEach overwrites buf with the first few live nodes of each zone, in the order of the whole rank.
func (s *scoredZones) bestOfEach(buf []int, hash uint64, few int) []int {
	owner, scoreHash := s.owner(hash), s.ScoreHash(hash)
	if owner >= 0 && s.zones.Down[owner] {
		owner = -1
	}
	best := buf[:0]
	for _, zone := range s.zones.Live {
		start := len(best)
		if s.sets[zone] != nil {
			best = s.sets[zone].Rank(best, scoreHash, few)
		} else {
			best = s.Set.RankAmong(best, s.up[zone], scoreHash, few)
		}
		if owner >= 0 && s.zones.Of[owner] == zone {
			leadWith(best[start:], owner)
		}
	}
	s.Set.Sort(best, scoreHash)
	leadWith(best, owner)
	return best
}

// deadAhead counts the nodes of a live node's zone that are down and rank before it.
func (s *scoredZones) deadAhead(node int, hash uint64) int {
	zone, owner, scoreHash := s.zones.Of[node], s.owner(hash), s.ScoreHash(hash)
	if node == owner {
		return 0
	}
	count := s.Set.Ahead(s.lost[zone], node, scoreHash)
	if owner >= 0 && s.zones.Down[owner] && s.zones.Of[owner] == zone && s.Set.Beats(node, owner, scoreHash) {
		count++ // the owner is ahead whatever its score
	}
	return count
}
