// Package maglev fills the table of the Maglev strategy, and Envoy's.
package maglev

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
)

// IsPrime reports whether a table may have so many slots.
func IsPrime(slots int) bool { return big.NewInt(int64(slots)).ProbablyPrime(0) } // exact below 2^64

// Table returns the owner of each slot. Their number must be a prime.
func Table(nodes nodeset.List, slots uint32) []int32 {
	order := nodes.ByName()
	preferences := make([]Preference, len(order))
	for i, node := range order {
		hash := hashes.XXHash(nodes.Name(node))
		preferences[i] = NewPreference(node, hash, hashes.SplitMix(hash), int(slots))
	}
	return Fill(preferences, turns(apportion(nodes, order, slots), slots))
}

// A Preference says that a node wants slot next, and then every skip-th after it.
// The table's size is prime, so that sequence reaches all slots.
type Preference struct {
	node       int32
	next, skip uint32
}

// NewPreference takes two hashes of a node's name.
func NewPreference(node int, first, second uint64, slots int) Preference {
	return Preference{int32(node), uint32(first % uint64(slots)), uint32(second%uint64(slots-1) + 1)}
}

// Fill returns a table with a slot for each turn. In a turn, that one of the
// preferences claims its best slot that is free.
func Fill(preferences []Preference, turns []int32) []int32 {
	owners, slots := make([]int32, len(turns)), uint32(len(turns))
	taken := make([]uint64, (slots+63)/64) // small enough to stay in the cache
	for _, i := range turns {
		slot, skip := preferences[i].next, preferences[i].skip
		for taken[slot/64]>>(slot%64)&1 != 0 {
			slot = min(slot+skip, slot+skip-slots) // the second wraps if the first is in range
		}
		taken[slot/64] |= 1 << (slot % 64)
		owners[slot], preferences[i].next = preferences[i].node, slot
	}
	return owners
}

// turns lists each i as often as quotas[i], in rounds. The largest quota has a
// turn in every round, and the others are spread evenly over the rounds: were
// they bunched, a change would move several times as many keys.
func turns(quotas []uint32, total uint32) []int32 {
	rounds := uint64(slices.Max(quotas))
	each := func(visit func(i int, round uint64)) {
		for i, quota := range quotas {
			for turn := range uint64(quota) {
				visit(i, turn*rounds/uint64(quota))
			}
		}
	}
	starts := make([]uint32, rounds+1)
	each(func(_ int, round uint64) { starts[round+1]++ })
	for round := range rounds {
		starts[round+1] += starts[round]
	}
	list := make([]int32, total)
	each(func(i int, round uint64) {
		list[starts[round]] = int32(i)
		starts[round]++
	})
	return list
}

// apportion divides the slots by weight among the nodes in order. The largest
// remainders, and of equal ones the earliest, get the slots that are left over.
func apportion(nodes nodeset.List, order []int, slots uint32) []uint32 {
	total := uint64(nodes.TotalWeight())
	quotas, remainders := make([]uint32, len(order)), make([]uint64, len(order))
	left := slots
	for i, node := range order {
		hi, lo := bits.Mul64(uint64(slots), uint64(nodes.Weight(node)))
		quota, remainder := bits.Div64(hi, lo, total)
		quotas[i], remainders[i] = uint32(quota), remainder
		left -= quotas[i]
	}
	for _, i := range nodes.SortedBy(func(i, j int) int { return cmp.Compare(remainders[j], remainders[i]) })[:left] {
		quotas[i]++
	}
	return quotas
}
