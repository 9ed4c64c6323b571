package reference

import (
	"cmp"
	"slices"
)

// Rendezvous ranks the nodes by their costs, lowest first, and then by their scores, highest first.
func Rendezvous(nodes []Node, hash Hash) Ranker {
	return func(h uint64) []int {
		scores, costs := make([]uint64, len(nodes)), make([]float64, len(nodes))
		for i, n := range nodes {
			scores[i] = Score(h, hash(n.Name))
			costs[i] = Cost(scores[i], n.Weight)
		}
		return sorted(nodes, func(a, b int) int {
			return cmp.Or(cmp.Compare(costs[a], costs[b]), cmp.Compare(scores[b], scores[a]))
		})
	}
}

// Score mixes the hash of a key with that of a name.
func Score(h, nameHash uint64) uint64 {
	x := h ^ nameHash
	x ^= x >> 12
	x ^= x << 25
	x ^= x >> 27
	return x * 0x2545f4914f6cdd1d
}

// Cost is -ln(u) / weight, where u is the score as a number between 0 and 1.
func Cost(score uint64, weight int) float64 {
	u := (float64(score>>20) + 0.5) / (1 << 44)
	return -ln(u) / float64(weight)
}

// ln is the frozen logarithm. Each conversion of a product to float64 keeps Go from fusing it with a sum.
func ln(u float64) float64 {
	m, e := u, 0.0
	for m < 0.7071067811865476 {
		m, e = 2*m, e-1
	}
	s := (m - 1) / (m + 1)
	square, sum := s*s, 0.0
	for k := 19.0; k >= 1; k -= 2 {
		sum = float64(sum*square) + 1/k
	}
	return float64(e*0.6931471805599453) + float64((2*s)*sum)
}

// Table gives all keys of a slot one Rendezvous rank.
func Table(nodes []Node, slots int) Ranker {
	return func(h uint64) []int { return Rendezvous(nodes, XXHash)(Split(uint64(Slot(h, slots)))) }
}

// afterOwner completes the rank of a strategy that defines only an owner.
func afterOwner(nodes []Node, h uint64, owner int) []int {
	rank := Rendezvous(nodes, XXHash)(Split(^h))
	others := slices.DeleteFunc(rank, func(node int) bool { return node == owner })
	return append([]int{owner}, others...)
}
