package profile

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/core/ring"
)

// Numbered describes the labels that are a node's name, sep, and a number from 0 up to
// the node's count. The earlier node in order has a shared point first.
func Numbered(order []int, names []string, sep string, count func(node int) int) ring.Labels {
	name := func(node int) string { return names[node] }
	return ring.Labels{Order: order, Count: count, Label: ring.Numbered(name, sep)}
}

// NumberFirst is [Numbered] for labels that are the number, sep, and the name.
func NumberFirst(order []int, names []string, sep string, count func(node int) int) ring.Labels {
	label := func(dst []byte, node, i int) []byte { return append(append(AppendInt(dst, i), sep...), names[node]...) }
	return ring.Labels{Order: order, Count: count, Label: label}
}

// LastFirst is the order of a client in which the later node wins a shared point.
func LastFirst(b Base) []int {
	order := b.InOrder()
	slices.Reverse(order)
	return order
}

// Each gives every node the same count.
func Each(count int) func(node int) int { return func(int) int { return count } }

// Points returns the hash of each label.
func Points(h Hasher[uint32], labels ring.Labels) ring.Points {
	return labels.Points(1, func(dst []uint32, labels []string) []uint32 {
		end := len(dst) + len(labels)
		h.sumAll(dst[len(dst):end], labels)
		return dst[:end]
	})
}

// Chained returns the points of the ring that nginx took from Cache::Memcached::Fast.
// Each is the CRC-32 of the node's label and of its point before, or 0 for the first.
func Chained(b Base, label func(name string) string, count func(node int) int) ring.Points {
	return ring.Sort(b.InOrder(), count, func(dst []uint32) []uint32 {
		var last [4]byte
		for node := range b.List {
			prefix, point := hashes.CRC32(label(b.Name(node))), uint32(0)
			for range count(node) {
				binary.LittleEndian.PutUint32(last[:], point)
				point = hashes.CRC32After(prefix, mem.String(last[:]))
				dst = append(dst, point)
			}
		}
		return dst
	})
}

// WidePoints returns the hash of each label.
func WidePoints(h Hasher[ring.Wide], labels ring.Labels) ring.WidePoints {
	return labels.WidePoints(h.sumAll)
}

// Widened returns the hasher whose high half is sum.
func Widened(sum func(key string) uint64) Hasher[ring.Wide] {
	return Hashing(func(key string) ring.Wide { return ring.Wide{High: sum(key)} })
}

// DigestsByShare divides about 40 digests a node by weight, in single precision
// as libmemcached does. Rounding leaves only 39 each to 25 equal nodes.
func DigestsByShare(b Base) func(node int) int {
	total, n := float32(b.TotalWeight()), float32(len(b.List))
	return func(node int) int {
		share := float32(float32(b.Weight(node)) / total)
		return int(float32(float32(share*40) * n))
	}
}

// DigestsExactly divides so many digests a node by weight, in whole numbers.
func DigestsExactly(b Base, each int) func(node int) int {
	all, total := int64(each)*int64(len(b.List)), int64(b.TotalWeight())
	return func(node int) int { return int(all * int64(b.Weight(node)) / total) }
}

// RunningCounts divides a ring of least to most points among the nodes in order, as
// Envoy and gRPC do. The errors of rounding add up, and count.
func RunningCounts(order []int, weight func(node int) float64, least, most int) func(node int) int {
	total, lightest := 0.0, math.Inf(1)
	for _, node := range order {
		total, lightest = total+weight(node), min(lightest, weight(node))
	}
	smallest := lightest / total
	scale := min(math.Ceil(smallest*float64(least))/smallest, float64(most))

	counts, target, given := make([]int, len(order)), 0.0, 0
	for _, node := range order {
		target += float64(scale * (weight(node) / total)) // the conversion forbids a fused multiply-add
		counts[node] = int(math.Ceil(target)) - given
		given += counts[node]
	}
	return func(node int) int { return counts[node] }
}
