package probe

import (
	"math/bits"
	"slices"
)

// A bucket holds the points that share their top bits. A point that is nearer to a
// probe than any point of another bucket can be, is in the probe's own bucket.
//
// An entry is a tag, the point's other bits, and its node's number. So its XOR with a
// probe's word sorts as the point must: by distance, and then by name.
type bucket [8]uint32

// These are the tags, as they are after that XOR. A probe's word has both tag bits set.
const (
	crowded = 0 << tagShift // the bucket has more points; the entry says where in spills
	point   = 1 << tagShift
	vacant  = 3 << tagShift

	tagShift = 30
	tagMask  = 3 << tagShift
)

func isPoint(x uint32) bool { return x&tagMask == point }

// A table holds the points of some nodes.
type table struct {
	buckets  []bucket
	base     *uint32  // of buckets, for the kernels
	spills   []uint32 // lists of entries, each ending in 0
	shift    uint     // from a point to its bucket
	nodeBits uint
	nodes    []int32 // by number, which is in order of name
}

// bucketBits gives a bucket from 1.8 to 3.6 points. With more, a tenth of all keys would
// meet a crowded one; with fewer, a point would take over 18 bytes.
func bucketBits(points int) int { return bits.Len(uint(points * 5 / 18)) }

// newTable scatters the points of nodes, which are in order of name.
func newTable(nodes []int32, points Points) *table {
	nodeBits := bits.Len(uint(len(nodes) - 1))
	size := max(bucketBits(len(nodes)*points.Each), nodeBits+32-tagShift) // an entry must hold the rest
	t := &table{buckets: make([]bucket, 1<<size), shift: uint(32 - size), nodeBits: uint(nodeBits), nodes: nodes}
	t.base = &t.buckets[0][0]

	var spilled []uint64 // a bucket above an entry
	counts, buf := make([]uint8, len(t.buckets)), make([]uint32, points.Each)
	for number, node := range nodes {
		points.Fill(buf, int(node))
		spilled = t.scatter(buf, uint32(number), counts, spilled)
	}
	slices.Sort(spilled)
	for i, s := range spilled {
		if i == 0 || s>>32 != spilled[i-1]>>32 {
			last := &t.buckets[s>>32][len(bucket{})-1]
			t.spills = append(t.spills, 0, *last)
			*last = crowded ^ tagMask | uint32(len(t.spills)-1)
		}
		t.spills = append(t.spills, uint32(s))
	}
	t.spills = append(t.spills, 0)
	return t
}

// scatter stores one node's points, and appends to spilled those that find no room.
func (t *table) scatter(points []uint32, number uint32, counts []uint8, spilled []uint64) []uint64 {
	buckets, shift, nodeBits := t.buckets[:len(counts)], t.shift&31, t.nodeBits&31
	for _, p := range points {
		i, entry := p>>shift, p<<nodeBits&^tagMask|(point^tagMask)|number
		if count := counts[i]; int(count) < len(bucket{}) {
			buckets[i][count], counts[i] = entry, count+1
		} else {
			spilled = append(spilled, uint64(i)<<32|uint64(entry))
		}
	}
	return spilled
}

// word returns what a probe is, for an XOR with entries.
func (t *table) word(probe uint32) uint32 { return probe<<(t.nodeBits&31) | tagMask }

// number returns that of the node of an entry, or of its XOR with a word.
func (t *table) number(x uint32) uint32 { return x & (1<<(t.nodeBits&31) - 1) }

func (t *table) node(x uint32) int { return int(t.nodes[t.number(x)]) }

// distance returns that of an XOR in a [cursor]'s lap.
func (t *table) distance(lap, x uint32) uint32 {
	return lap<<(t.shift&31) | x&^tagMask>>(t.nodeBits&31)
}
