package ring

import "math/bits"

// A packed ring takes 8 bytes a point, and a lookup reads one place in memory.
//
// It has two entries for each point. An entry holds the low bits of a point's
// hash above its node, and the entry's position gives the high bits: a point
// lies at its hash's position, or just after the point before it. The gaps repeat
// the next point. So the entries near a hash's position are near it in value, and
// the wrapping difference of the low bits tells which is greater.
type packed struct {
	entries   []uint32
	size      uint64 // the number of positions; some more entries follow
	nodeRange uint32 // a power of two, above every node
	first     uint32 // the hash of the first point
	end       int    // after the last point, where the first one is repeated
}

const (
	window = 4 // how many entries a lookup compares without a branch

	// Points that lie further from their positions would make lookups slow.
	maxShift, maxMeanShift = 64, 1
)

// pack returns the packed ring, unless the points are too few for each node, or
// too uneven.
func pack(points Points, nodes int) (r packed, ok bool) {
	first, last := points[0].Hash, points[len(points)-1].Hash
	r = packed{size: 2 * uint64(len(points)), nodeRange: 1 << bits.Len(uint(nodes-1)), first: first}

	// The low bits must tell apart any hash and entry that a lookup compares.
	reach, step := int64(1<<31/r.nodeRange), int64(1<<32/r.size+1)
	mostGap, mostShift := reach-window*step-1, int(min(maxShift, reach/step-2))
	const leastGaps = 8 // random points have a gap of more mean gaps than that
	if mostGap < leastGaps*2*step || 1<<32+int64(first)-int64(last) > mostGap {
		return packed{}, false
	}

	entries := make([]uint32, r.size+maxShift+2*window)
	size, nodeRange := r.size, r.nodeRange
	next, shifts, before := 0, 0, first
	for _, p := range points {
		entry, home := p.Hash*nodeRange|uint32(p.Node), int(uint64(p.Hash)*size>>32)
		at := max(next, home)
		shift := at - home
		if shift > mostShift || p.Hash-before > uint32(mostGap) {
			return packed{}, false
		}
		// Writing too many is harmless, and cheaper than a branch for each.
		for ; next <= at; next += 2 * window {
			gap := entries[next : next+2*window]
			gap[0], gap[1], gap[2], gap[3] = entry, entry, entry, entry
			gap[4], gap[5], gap[6], gap[7] = entry, entry, entry, entry
		}
		next, shifts, before = at+1, shifts+shift, p.Hash
	}
	for i := next; i < len(entries); i++ {
		entries[i] = entries[0]
	}
	r.entries, r.end = entries, next
	return r, shifts <= maxMeanShift*len(points)
}

func (r *packed) node(i int) int { return int(r.entries[i] & (r.nodeRange - 1)) }

// find returns the position of the first entry at or above hash.
func (r *packed) find(hash uint32) int {
	i, low := uint64(hash)*r.size>>32, hash*r.nodeRange
	near := r.entries[i : i+window]
	i += uint64((near[0]-low)>>31 + (near[1]-low)>>31 + (near[2]-low)>>31 + (near[3]-low)>>31)
	for int32(r.entries[i]-low) < 0 {
		i++
	}
	return int(i)
}

// hashAt returns the hash of entry i, given a hash at or a little below it.
func (r *packed) hashAt(i int, near uint32) uint32 {
	return near + (r.entries[i]-near*r.nodeRange)>>(bits.TrailingZeros32(r.nodeRange)&31)
}

// unpack overwrites dst, which is as long as the ring, with the points. A node that
// claims one hash twice is listed once.
func (r *packed) unpack(dst Points) Points {
	n, last := 0, r.entries[0]
	for _, entry := range r.entries[:r.end] { // first the entries, less those that fill gaps
		n += below(0, entry^last)
		dst[n].Hash, last = entry, entry
	}
	dst = dst[:n+1]

	nodeBits, nodeMask := bits.TrailingZeros32(r.nodeRange)&31, r.nodeRange-1
	hash, lastLow := r.first, r.first<<nodeBits
	for i, p := range dst {
		low := p.Hash &^ nodeMask
		hash, lastLow = hash+(low-lastLow)>>nodeBits, low
		dst[i] = Point{hash, int32(p.Hash & nodeMask)}
	}
	return dst
}

// touch loads the entry of each hash. These loads do not wait for each other, so
// a large ring's cache misses overlap. The result only keeps them from being dropped.
//
//go:noinline
func (r *packed) touch(hashes []int) (sum uint32) {
	for _, hash := range hashes {
		i := uint64(uint32(hash)) * r.size >> 32
		sum += r.entries[i] + r.entries[i+window]
	}
	return sum
}
