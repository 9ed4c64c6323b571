package chash

import (
	"slices"

	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/hrw"
)

// scored ranks the nodes by rendezvous scores, for every strategy but the rings.
// That spreads a dead node's keys by weight, and changes little when the list does.
type scored struct {
	base
	hash Hash
	set  *hrw.Set // of the nodes that are up
	down []bool   // nil if none is

	owner     func(hash uint64) int    // goes first, whatever its score; may be nil
	scoreHash func(hash uint64) uint64 // what the nodes are scored for
}

// afterOwner returns the rank of a strategy that only knows the owner.
func afterOwner(b base, hash Hash, owner func(hash uint64) int) scored {
	// Remixing makes the order independent of the owner, and complementing
	// keeps it apart from the numbers that JumpBack draws.
	remix := func(hash uint64) uint64 { return hashes.SplitMix(^hash) }
	return scored{base: b, hash: hash.or(hashes.XXHash), set: hrw.New(b.List, XXHash), owner: owner, scoreHash: remix}
}

// first returns the node that goes before all scores, or -1.
func (s *scored) first(hash uint64) int {
	if s.owner == nil {
		return -1
	}
	if owner := s.owner(hash); s.down == nil || !s.down[owner] {
		return owner
	}
	return -1
}

// Index serves failover. Each strategy has a quicker one of its own.
func (s *scored) Index(key string) int {
	hash := s.hash(key)
	if owner := s.first(hash); owner >= 0 {
		return owner
	}
	return s.set.Winner(s.scoreHash(hash))
}

func (s *scored) Rank(dst []int, key string, n int) []int { return s.RankHash(dst, s.hash(key), n) }

func (s *scored) RankHash(dst []int, hash uint64, n int) []int {
	result := s.set.Rank(dst, s.scoreHash(hash), n)
	putFirst(result[len(dst):], s.first(hash))
	return result
}

// putFirst moves node to the front of rank, at the cost of the last entry if it
// was not there. A node of -1 changes nothing.
func putFirst(rank []int, node int) {
	if node < 0 || len(rank) == 0 {
		return
	}
	at := slices.Index(rank, node)
	if at < 0 {
		at = len(rank) - 1
	}
	copy(rank[1:], rank[:at])
	rank[0] = node
}

func (s *scored) without(down []bool) ranker {
	if !slices.Contains(down, true) {
		return s
	}
	live := *s
	live.down, live.set = down, s.set.Subset(func(node int) bool { return !down[node] })
	return &live
}

func (s *scored) scores() *scored { return s }
