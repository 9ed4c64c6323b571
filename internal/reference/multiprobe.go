package reference

import (
	"math"
	"math/big"
)

// MultiProbe ranks the nodes by (2 × distance + 1) / weight, as exact fractions.
func MultiProbe(nodes []Node, points int) Ranker {
	return func(h uint64) []int {
		costs := make([]*big.Rat, len(nodes))
		for i, n := range nodes {
			d := Distance(Points(n.Name, points), Probes(h))
			costs[i] = big.NewRat(2*int64(d)+1, int64(n.Weight))
		}
		return sorted(nodes, func(a, b int) int { return costs[a].Cmp(costs[b]) })
	}
}

// Points returns the points that a node has in MultiProbe.
func Points(name string, count int) []uint32 {
	points, x := make([]uint32, count), XXHash(name)
	for j := range points {
		points[j] = high(Split(x + uint64(j)*phi))
	}
	return points
}

// Probes returns the eight probes of the key with this hash.
func Probes(h uint64) []uint32 {
	probes := make([]uint32, 8)
	for i := range probes {
		probes[i] = high(h*phi) + uint32(i)*high(h*0xbf58476d1ce4e5b9)
	}
	return probes
}

// Distance is the least XOR of a point with a probe.
func Distance(points, probes []uint32) uint32 {
	least := uint32(math.MaxUint32)
	for _, point := range points {
		for _, probe := range probes {
			least = min(least, point^probe)
		}
	}
	return least
}
