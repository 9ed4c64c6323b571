package reference

import "math/bits"

// Modulo picks a bucket by [ModuloBucket].
func Modulo(nodes []Node) Ranker { return byBucket(nodes, ModuloBucket) }

// Jump picks a bucket by [JumpBucket].
func Jump(nodes []Node) Ranker { return byBucket(nodes, JumpBucket) }

// JumpBack picks a bucket by [JumpBackBucket].
func JumpBack(nodes []Node) Ranker { return byBucket(nodes, JumpBackBucket) }

// byBucket gives each node as many buckets in a row as its weight.
func byBucket(nodes []Node, pick func(h uint64, buckets uint32) uint32) Ranker {
	return func(h uint64) []int {
		bucket, owner := int(pick(h, uint32(TotalWeight(nodes)))), 0
		for bucket >= nodes[owner].Weight {
			bucket -= nodes[owner].Weight
			owner++
		}
		return afterOwner(nodes, h, owner)
	}
}

// TotalWeight adds up the weights.
func TotalWeight(nodes []Node) (total int) {
	for _, n := range nodes {
		total += n.Weight
	}
	return total
}

// ModuloBucket is the remainder of all 64 bits of h.
func ModuloBucket(h uint64, buckets uint32) uint32 { return uint32(h % uint64(buckets)) }

// JumpBucket is Lamping and Veach's function.
func JumpBucket(h uint64, buckets uint32) uint32 {
	var bucket, next int64
	for next < int64(buckets) {
		bucket = next
		h = h*2862933555777941757 + 1
		stretch := (1 << 31) / float64((h>>33)+1)
		next = int64(float64(bucket+1) * stretch)
	}
	return uint32(bucket)
}

// JumpBackBucket is Ertl's function, over SplitMix64. Each bit of octaves stands for
// the buckets from that power of two up to the next, and says that the key jumps there.
func JumpBackBucket(h uint64, buckets uint32) uint32 {
	draw := func() [2]uint32 {
		random := Split(h)
		h += phi
		return [2]uint32{uint32(random), high(random)}
	}
	first := draw()
	octaves := (first[0] ^ first[1]) % (1 << bits.Len32(buckets-1))
	for octaves != 0 {
		start := uint32(1) << (bits.Len32(octaves) - 1)
		bucket := start + first[bits.OnesCount32(octaves)%2]%start
		for bucket >= buckets {
			pair := draw()
			bucket = pair[0] % (2 * start)
			if bucket >= buckets {
				bucket = pair[1] % (2 * start)
			}
		}
		if bucket >= start {
			return bucket
		}
		octaves -= start
	}
	return 0
}
