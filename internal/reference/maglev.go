package reference

import (
	"cmp"
	"math/bits"
	"slices"
)

// Maglev gives a key to the node that has its slot in [MaglevTable].
func Maglev(nodes []Node, slots int) Ranker {
	table := MaglevTable(nodes, slots)
	return func(h uint64) []int { return afterOwner(nodes, h, table[Slot(h, slots)]) }
}

// MaglevTable returns the owner of each slot. Their number must be a prime.
func MaglevTable(nodes []Node, slots int) []int {
	const free = -1
	next, step := make([]int, len(nodes)), make([]int, len(nodes))
	for node, n := range nodes {
		x := XXHash(n.Name)
		next[node] = int(x % uint64(slots))
		step[node] = int(Split(x)%uint64(slots-1)) + 1
	}
	table := slices.Repeat([]int{free}, slots)
	for _, round := range rounds(nodes, quotas(nodes, slots)) {
		for _, node := range round {
			for table[next[node]] != free {
				next[node] = (next[node] + step[node]) % slots
			}
			table[next[node]] = node
		}
	}
	return table
}

// quotas shares the slots out by weight. Those that are left go to the largest remainders.
func quotas(nodes []Node, slots int) []int {
	quotas, remainders := make([]int, len(nodes)), make([]uint64, len(nodes))
	total, left := uint64(TotalWeight(nodes)), slots
	for node, n := range nodes {
		upper, lower := bits.Mul64(uint64(slots), uint64(n.Weight))
		quota, remainder := bits.Div64(upper, lower, total)
		quotas[node], remainders[node] = int(quota), remainder
		left -= int(quota)
	}
	byRemainder := sorted(nodes, func(a, b int) int { return cmp.Compare(remainders[b], remainders[a]) })
	for _, node := range byRemainder[:left] {
		quotas[node]++
	}
	return quotas
}

// rounds lists, for each round, the nodes that have a turn in it, by name.
func rounds(nodes []Node, quotas []int) [][]int {
	rounds := make([][]int, slices.Max(quotas))
	byName := sorted(nodes, func(int, int) int { return 0 })
	for _, node := range byName {
		quota := int64(quotas[node])
		for turn := range quota {
			round := turn * int64(len(rounds)) / quota
			rounds[round] = append(rounds[round], node)
		}
	}
	return rounds
}
