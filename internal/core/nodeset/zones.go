package nodeset

import (
	"slices"

	"github.com/chash/chash/internal/core/mem"
)

// Zones says which zone each node is in, and spreads a rank over them: first
// comes a round of each zone's first node, then one of each zone's second, and
// so on. Within a round the nodes keep their order.
type Zones struct {
	Of    []int32 // by node; the zones are numbered from 0
	Count int

	roundEnds []int // how many nodes that are up lie in each round or an earlier one
}

// NewZones numbers the zones that are named for each node.
func NewZones(names []string) *Zones {
	z, numbers := Zones{Of: make([]int32, len(names))}, make(map[string]int32)
	for node, name := range names {
		if _, ok := numbers[name]; !ok {
			numbers[name] = int32(len(numbers))
		}
		z.Of[node] = numbers[name]
	}
	z.Count = len(numbers)
	return z.Without(make([]bool, len(names)))
}

// Without returns the zones for ranks that lack the nodes that are down.
func (z Zones) Without(down []bool) *Zones {
	z.roundEnds = nil
	sizes := make([]int, z.Count)
	for node, zone := range z.Of {
		if down[node] {
			continue
		}
		if sizes[zone] == len(z.roundEnds) {
			z.roundEnds = append(z.roundEnds, 0)
		}
		z.roundEnds[sizes[zone]]++
		sizes[zone]++
	}
	for round := 1; round < len(z.roundEnds); round++ {
		z.roundEnds[round] += z.roundEnds[round-1]
	}
	return &z
}

// Nodes returns how many nodes are up.
func (z *Zones) Nodes() int { return z.roundEnds[len(z.roundEnds)-1] }

// Rounds returns how many rounds it takes to list n nodes.
func (z *Zones) Rounds(n int) int {
	round, _ := slices.BinarySearch(z.roundEnds, n)
	return round + 1
}

var spreadPool mem.Pool[uint64]

// Spread appends the first n nodes of the spread of rank. It reports whether that
// is final, or could change if rank went on.
func (z *Zones) Spread(dst, rank []int, n int) (_ []int, final bool) {
	var small [48]uint64
	room := small[:]
	if size := z.Count + len(rank); size > len(room) {
		pooled := spreadPool.Get(size)
		defer spreadPool.Put(pooled)
		room = *pooled
	}
	seen, places := room[:z.Count], room[z.Count:z.Count]
	clear(seen)

	// A place is a node's round above its position in rank, and so sorts as it must.
	rounds := uint64(z.Rounds(n))
	for i, node := range rank {
		if uint(node) < uint(len(z.Of)) {
			places = append(places, seen[z.Of[node]]<<32|uint64(i))
			seen[z.Of[node]]++
		}
	}
	slices.Sort(places)
	places = places[:min(n, len(places))]
	for _, place := range places {
		dst = append(dst, rank[uint32(place)])
	}
	// It is final if the last node is in the round where it belongs, and the rounds
	// before that are whole.
	final = len(places) == n && places[n-1]>>32 < rounds
	if final && rounds > 1 {
		final = places[z.roundEnds[rounds-2]-1]>>32 < rounds-1
	}
	return dst, final
}

// SpreadRank appends the first n nodes of the spread of a rank, of which it asks
// for ever longer prefixes.
func (z *Zones) SpreadRank(dst []int, n int, prefix func(dst []int, n int) []int) []int {
	n = min(n, z.Nodes())
	if n <= 0 {
		return dst
	}
	for ask := min(2*n, z.Nodes()); ; ask = min(4*ask, z.Nodes()) {
		buf := Buffers.Get(ask)
		rank := prefix((*buf)[:0], ask)
		result, final := z.Spread(dst, rank, n)
		Buffers.Put(buf)
		if final || len(rank) < ask || ask == z.Nodes() {
			return result
		}
	}
}
