package core

import (
	"slices"

	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/hrw"
	"github.com/chash/chash/internal/core/nodeset"
)

// Scored ranks the nodes by rendezvous scores, for the strategies that have no points.
// That spreads a dead node's keys by weight, and changes little when the list does.
type Scored struct {
	Hash      func(key string) uint64
	Set       *hrw.Set                 // of the nodes that are up
	Owner     func(hash uint64) int    // goes first, whatever its score; may be nil
	OwnerWins bool                     // Owner has the best score anyway
	ScoreHash func(hash uint64) uint64 // what the nodes are scored for

	down []bool // nil if none is
}

// AfterOwner returns the rank of a strategy that only knows the owner.
func AfterOwner(nodes nodeset.List, hash func(string) uint64, owner func(hash uint64) int) Scored {
	// Remixing makes the order independent of the owner, and complementing
	// keeps it apart from the numbers that JumpBack draws.
	remix := func(hash uint64) uint64 { return hashes.SplitMix(^hash) }
	return Scored{Hash: hash, Set: hrw.New(nodes, hashes.XXHash), Owner: owner, ScoreHash: remix}
}

// owner returns the node that goes before all scores, or -1.
func (s *Scored) owner(hash uint64) int {
	if s.Owner == nil {
		return -1
	}
	if owner := s.Owner(hash); s.down == nil || !s.down[owner] {
		return owner
	}
	return -1
}

// Index serves failover. Each strategy has a quicker one of its own.
func (s *Scored) Index(key string) int {
	hash := s.Hash(key)
	if owner := s.owner(hash); owner >= 0 {
		return owner
	}
	return s.Set.Winner(s.ScoreHash(hash))
}

// Rank implements [Ranker].
func (s *Scored) Rank(dst []int, key string, n int) []int { return s.RankHash(dst, s.Hash(key), n) }

// RankHash is Rank for the key with this hash.
func (s *Scored) RankHash(dst []int, hash uint64, n int) []int {
	if s.OwnerWins && n > 1 { // this spares a wait for its table
		return s.Set.Rank(dst, s.ScoreHash(hash), n)
	}
	owner, scoreHash := s.owner(hash), s.ScoreHash(hash)
	if owner >= 0 && n > 0 && s.Set.SeldomInFirst(n-1) { // so one node less will nearly always do
		result := s.Set.Rank(append(dst, owner), scoreHash, n-1)
		if !slices.Contains(result[len(dst)+1:], owner) {
			return result
		}
	}
	result := s.Set.Rank(dst, scoreHash, n)
	leadWith(result[len(dst):], owner)
	return result
}

// leadWith moves node to the front of rank, at the cost of the last entry if it
// was not there. A node of -1 changes nothing.
func leadWith(rank []int, node int) {
	if node < 0 {
		return
	}
	carried := node
	for i := range rank {
		rank[i], carried = carried, rank[i]
		if carried == node {
			return
		}
	}
}

// Without implements [Skipper].
func (s *Scored) Without(down []bool) Ranker {
	if !slices.Contains(down, true) {
		return s
	}
	live := *s
	live.down, live.Set = down, s.Set.Subset(nodeset.Up(down))
	return &live
}
