package ring

import "math"

// MaxBuckets is the length of the longest list of buckets.
const MaxBuckets = math.MaxInt32

// Buckets is a list that holds each node as many times in a row as its weight.
// Its memory does not depend on the weights: it is a ring with one point a
// node, at the node's last bucket.
type Buckets struct {
	count uint32
	ends  *Ring // nil if bucket i is node i
}

// NewBuckets lists the nodes in the given order.
func NewBuckets(order []int, weight func(node int) int) Buckets {
	var b Buckets
	ends := make([]uint32, len(order))
	plain := true
	for i, node := range order {
		b.count += uint32(weight(node))
		ends[i] = b.count - 1
		plain = plain && node == i && weight(node) == 1
	}
	if !plain {
		b.ends = OnePointEach(order, ends).Ring()
	}
	return b
}

// Len returns the number of buckets.
func (b Buckets) Len() uint32 { return b.count }

// Owner returns the node that holds bucket.
func (b Buckets) Owner(bucket uint32) int {
	if b.ends == nil {
		return int(bucket)
	}
	return b.ends.Owner(bucket)
}
