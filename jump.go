package chash

import (
	"slices"

	"github.com/chash/chash/internal/core/jump"
)

// Jump is Lamping and Veach's jump consistent hash. Each node holds as many
// buckets in a row as its weight.
//
// It balances perfectly, and a lookup takes time logarithmic in the total
// weight. It is consistent only at the end of the list: adding, removing or
// reweighting the last node moves only that node's keys. To lose any other
// node, mark it down in a [Cluster].
//
// [JumpBack] keeps the same promises in constant time; choose Jump to agree with
// other implementations of the paper. Jump is quickest with AVX2, and through [IndexAll].
type Jump struct {
	Hash Hash // nil means XXHash
}

// New implements [Strategy]. The weights may add up to 2^31-1.
func (s Jump) New(nodes []Node) (Locator, error) {
	l := new(jumpLocator)
	if err := l.fill(nodes, s.Hash, l.IndexHash); err != nil {
		return nil, err
	}
	return l, nil
}

type jumpLocator struct{ bucketList }

func (l *jumpLocator) bucket(hash uint64) uint32 { return jump.Forward(hash, l.buckets.Len()) }

func (l *jumpLocator) Locate(key string) string {
	return l.Name(l.buckets.Owner(l.bucket(l.Hash(key))))
}
func (l *jumpLocator) Index(key string) int      { return l.buckets.Owner(l.bucket(l.Hash(key))) }
func (l *jumpLocator) IndexHash(hash uint64) int { return l.buckets.Owner(l.bucket(hash)) }

func (l *jumpLocator) IndexAll(dst []int, keys []string) []int {
	var room [4 * jump.Batch]uint64
	for batch := range slices.Chunk(keys, len(room)) {
		for i, key := range batch {
			room[i] = l.Hash(key)
		}
		jump.ForwardAll(room[:len(batch)], l.buckets.Len())
		for _, bucket := range room[:len(batch)] {
			dst = append(dst, l.buckets.Owner(uint32(bucket)))
		}
	}
	return dst
}
