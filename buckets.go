package chash

import (
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// A bucketList is what Modulo, Jump and JumpBack share: each node holds as many
// numbered buckets in a row as its weight, and the strategy picks a number.
type bucketList struct {
	scored
	buckets ring.Buckets
}

// init takes the strategy's IndexHash as owner.
func (l *bucketList) init(nodes []Node, hash Hash, owner func(hash uint64) int) error {
	b, err := nodeset.New(nodes, ring.MaxBuckets)
	if err != nil {
		return err
	}
	l.scored, l.buckets = afterOwner(b, hash, owner), ring.NewBuckets(b.InOrder(), b.Weight)
	return nil
}
