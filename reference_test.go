package chash_test

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"sort"
	"strconv"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// These tests hold the strategies that no other program defines against the
// plainest reading of docs/strategies.md. They share no code with the package.

func plainSplitMix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func plainSlot(key string, slots uint64) uint64 {
	slot, _ := bits.Mul64(xxhash.Sum64String(key)*0x9e3779b97f4a7c15, slots)
	return slot
}

func plainRendezvous(nodes []chash.Node, hash uint64) []int {
	rank, costs := make([]int, len(nodes)), make([]float64, len(nodes))
	for i, n := range nodes {
		x := hash ^ xxhash.Sum64String(n.Name)
		x ^= x >> 12
		x ^= x << 25
		x ^= x >> 27
		rank[i], costs[i] = i, -math.Log(float64(x*2685821657736338717)/(1<<64))/float64(n.Weight)
	}
	slices.SortFunc(rank, func(i, j int) int { return cmp.Compare(costs[i], costs[j]) })
	return rank
}

func plainFailover(nodes []chash.Node, owner int, key string) []int {
	others := plainRendezvous(nodes, plainSplitMix(^xxhash.Sum64String(key)))
	return append([]int{owner}, slices.DeleteFunc(others, func(i int) bool { return i == owner })...)
}

func compareRanks(t *testing.T, s chash.Strategy, nodes []chash.Node, plain func(key string) []int) {
	t.Helper()
	l := testkit.New(t, s, nodes)
	for _, key := range testkit.Keys(testkit.Size(300, 2000)) {
		want := plain(key)
		if l.Index(key) != want[0] || !slices.Equal(l.Rank(nil, key, 3), want[:3]) ||
			!slices.Equal(l.Rank(nil, key, len(nodes)), want) {
			t.Fatalf("%T, key %q: Index %d and Rank %v, want %v",
				s, key, l.Index(key), l.Rank(nil, key, len(nodes)), want)
		}
	}
}

var referenceLists = [][]chash.Node{testkit.Nodes(3), testkit.Nodes(45), testkit.Nodes(4, 1, 2),
	testkit.Nodes(45, 1, 2, 30)}

func TestRendezvousAndTableByDefinition(t *testing.T) {
	for _, nodes := range referenceLists {
		compareRanks(t, chash.Rendezvous{}, nodes,
			func(key string) []int { return plainRendezvous(nodes, xxhash.Sum64String(key)) })
		compareRanks(t, chash.Table{}, nodes,
			func(key string) []int { return plainRendezvous(nodes, plainSplitMix(plainSlot(key, 1<<18))) })
	}
}

func TestModuloByDefinition(t *testing.T) {
	for _, nodes := range referenceLists {
		var slots []int
		for i, n := range nodes {
			slots = append(slots, slices.Repeat([]int{i}, n.Weight)...)
		}
		compareRanks(t, chash.Modulo{}, nodes, func(key string) []int {
			return plainFailover(nodes, slots[xxhash.Sum64String(key)%uint64(len(slots))], key)
		})
	}
}

func TestRingByDefinition(t *testing.T) {
	type point struct {
		hash uint32
		node int
	}
	for _, nodes := range referenceLists {
		var ring []point
		for node, n := range nodes {
			for i := range 160 * n.Weight {
				ring = append(ring, point{uint32(xxhash.Sum64String(n.Name + "-" + strconv.Itoa(i))), node})
			}
		}
		slices.SortFunc(ring, func(a, b point) int {
			return cmp.Or(cmp.Compare(a.hash, b.hash), cmp.Compare(nodes[a.node].Name, nodes[b.node].Name))
		})
		compareRanks(t, chash.Ring{}, nodes, func(key string) (rank []int) {
			hash := uint32(xxhash.Sum64String(key))
			for i := sort.Search(len(ring),
				func(i int) bool { return ring[i].hash >= hash }); len(rank) < len(nodes); i++ {
				if node := ring[i%len(ring)].node; !slices.Contains(rank, node) {
					rank = append(rank, node)
				}
			}
			return rank
		})
	}
}

// With equal weights, Maglev is the paper's algorithm over nodes sorted by name.
func TestMaglevByDefinition(t *testing.T) {
	const slots = 1009
	nodes := testkit.Nodes(45)
	names := testkit.Names(nodes)
	sorted := slices.Sorted(slices.Values(names))
	table, tried := make(map[uint64]string), make(map[string]uint64)
	for turn := 0; len(table) < slots; turn++ {
		name := sorted[turn%len(sorted)]
		hash := xxhash.Sum64String(name)
		for offset, skip := hash%slots, plainSplitMix(hash)%(slots-1)+1; ; tried[name]++ {
			if slot := (offset + tried[name]*skip) % slots; table[slot] == "" {
				table[slot] = name
				break
			}
		}
	}
	compareRanks(t, chash.Maglev{Slots: slots}, nodes, func(key string) []int {
		return plainFailover(nodes, slices.Index(names, table[plainSlot(key, slots)]), key)
	})
}

func plainMultiProbe(nodes []chash.Node, points int, key string) []int {
	const phi = 0x9e3779b97f4a7c15
	h, rank, scores := xxhash.Sum64String(key), make([]int, len(nodes)), make([]*big.Rat, len(nodes))
	for node, n := range nodes {
		d, seed := uint32(math.MaxUint32), xxhash.Sum64String(n.Name)
		for j := range uint64(points) {
			point := uint32(plainSplitMix(seed+j*phi) >> 32)
			for i := range uint32(8) {
				d = min(d, point^(uint32(h*phi>>32)+i*uint32(h*0xbf58476d1ce4e5b9>>32)))
			}
		}
		rank[node], scores[node] = node, big.NewRat(2*int64(d)+1, int64(n.Weight))
	}
	slices.SortFunc(rank, func(a, b int) int {
		return cmp.Or(scores[a].Cmp(scores[b]), cmp.Compare(nodes[a].Name, nodes[b].Name))
	})
	return rank
}

func TestMultiProbeByDefinition(t *testing.T) {
	for _, nodes := range append(referenceLists, withWeights(testkit.Nodes(9), "giant")) {
		for option, points := range map[int]int{0: 128, 1: 1} {
			compareRanks(t, chash.MultiProbe{Points: option}, nodes,
				func(key string) []int { return plainMultiProbe(nodes, points, key) })
		}
	}
}

// withWeights makes the weights all distinct, or gives the first node 99% of them, or leaves them.
func withWeights(nodes []chash.Node, kind string) []chash.Node {
	switch kind {
	case "distinct":
		for i := range nodes {
			nodes[i].Weight = i + 1
		}
	case "giant":
		nodes[0].Weight = 99 * (len(nodes) - 1)
	}
	return nodes
}

// loadRange returns the least and the most that a node gets of its share, of so many keys for each unit of weight.
func loadRange(t *testing.T, s chash.Strategy, nodes []chash.Node, each int) (idlest, busiest float64) {
	l, loads, id := testkit.New(t, s, nodes).(chash.HashLocator), make([]float64, len(nodes)), uint64(0)
	for _, n := range nodes {
		for range n.Weight * each {
			loads[l.IndexHash(plainSplitMix(id))]++
			id++
		}
	}
	for i, n := range nodes {
		loads[i] /= float64(n.Weight * each)
	}
	return slices.Min(loads), slices.Max(loads)
}

func TestMultiProbeBalancesWhereRingDoesNot(t *testing.T) {
	lists := [][]chash.Node{testkit.Nodes(3), testkit.Nodes(10, 1, 3), testkit.Nodes(40)}
	if testkit.Long {
		lists = append(lists, testkit.Nodes(1000), testkit.Nodes(200, 1, 2, 7), testkit.Nodes(10, 1, 100))
	}
	for _, nodes := range lists {
		each := 1 << 15
		if testkit.Long && len(nodes) <= 200 {
			each = 1 << 17 // with fewer, chance in the keys adds a percent to a node of weight 1
		}
		idlest, busiest := loadRange(t, chash.MultiProbe{}, nodes, each)
		t.Logf("%d nodes have %.3f to %.3f of their shares", len(nodes), idlest, busiest)
		if idlest < 0.90 || busiest > 1.07 {
			t.Error("want 0.90 to 1.07")
		}
	}
	if _, busiest := loadRange(t, chash.Ring{}, lists[2], 1<<13); busiest < 1.1 {
		t.Errorf("Ring's busiest node has only %.3f, so the test proves little", busiest)
	}
}

func TestTablesBalance(t *testing.T) {
	testkit.OnlyLong(t)
	for limit, s := range map[float64]chash.Strategy{1.07: chash.Table{}, 1.03: chash.Maglev{}} {
		if _, busiest := loadRange(t, s, testkit.Nodes(100), 1<<16); busiest > limit {
			t.Errorf("%T: the busiest of 100 nodes has %.3f of a fair share, want at most %v", s, busiest, limit)
		}
	}
}
