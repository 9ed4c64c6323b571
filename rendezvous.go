package chash

import (
	"math"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/hrw"
	"github.com/chash/chash/internal/core/nodeset"
)

// Rendezvous gives a key to the node with the highest score, which is
// mix(hash(key) XOR hash(name)), as in go-redis's Ring. With unequal weights
// the lowest -ln(score/2^64)/weight wins. The smaller name wins a tie.
//
// With a hash that mixes well, it balances perfectly; [FNV1] does not. Adding,
// removing or reweighting a node moves only that node's keys, and the order of
// the list is irrelevant. A lookup scores every node, many at a time with
// AVX2, AVX-512 or NEON. [Table] makes that time constant.
type Rendezvous struct {
	Hash Hash // of keys and names; nil means XXHash
}

// New implements [Strategy]. The weights may add up to [math.MaxInt].
func (s Rendezvous) New(nodes []Node) (Locator, error) {
	b, err := nodeset.New(nodes, math.MaxInt)
	if err != nil {
		return nil, err
	}
	hash := s.Hash.or(hashes.XXHash)
	asItIs := func(hash uint64) uint64 { return hash }
	return &rendezvousLocator{b, core.Scored{Hash: hash, Set: hrw.New(b.List, hash), ScoreHash: asItIs}}, nil
}

type rendezvousLocator struct {
	base
	core.Scored
}

func (l *rendezvousLocator) IndexHash(hash uint64) int { return l.Set.Winner(hash) }

func (l *rendezvousLocator) Locate(key string) string { return l.Name(l.IndexHash(l.Hash(key))) }
func (l *rendezvousLocator) Index(key string) int     { return l.IndexHash(l.Hash(key)) }
