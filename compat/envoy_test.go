package compat_test

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/cespare/xxhash/v2"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
	"github.com/chash/chash/internal/testkit"
)

// The figures here are those that Envoy's own tests expect.

func envoyNodes(prefix string, first, count int, weights ...int) []chash.Node {
	nodes := testkit.Nodes(count, weights...)
	for i := range nodes {
		nodes[i].Name = prefix + strconv.Itoa(first+i)
	}
	return nodes
}

const loopback = "127.0.0.1:"

func TestGoldenEnvoyMaglev(t *testing.T) {
	for _, c := range []struct {
		nodes []chash.Node
		table []int
	}{
		{envoyNodes(loopback, 90, 6), []int{2, 4, 0, 1, 5, 0, 3}},
		{envoyNodes("", 90, 6), []int{2, 5, 0, 3, 4, 1, 0}},
		{envoyNodes(loopback, 90, 2, 1, 2), []int{1, 0, 0, 1, 0, 1, 1, 0, 1, 1, 1, 1, 1, 0, 1, 0, 1}},
	} {
		s := compat.Envoy{Mode: compat.ModeMaglev, TableSize: len(c.table)}
		l := testkit.New(t, s, c.nodes)
		for _, key := range testkit.Keys(200) {
			hash, size := xxhash.Sum64String(key), uint64(len(c.table))
			want := slices.Compact([]int{c.table[hash%size], c.table[(hash^math.MaxUint64)%size]}) // and one retry
			if got := l.Rank(nil, key, len(want)); !slices.Equal(got, want) {
				t.Fatalf("%v: key %q has the rank %v, want %v", c.nodes, key, got, want)
			}
		}
	}
}

func envoyOwner(t *testing.T, s compat.Envoy, nodes []chash.Node) func(hash uint64) int {
	l := testkit.New(t, s, nodes).(*profile.Locator[ring.Wide])
	return func(hash uint64) int { return l.Owner(ring.Wide{High: hash}) }
}

func TestGoldenEnvoyRing(t *testing.T) {
	twelve, murmur := compat.Envoy{MinimumRingSize: 12}, compat.Envoy{MinimumRingSize: 12, Hash: compat.HashMurmur}
	for _, c := range []struct {
		strategy    compat.Envoy
		nodes       []chash.Node
		ring        []int
		first, last uint64
	}{
		{twelve, envoyNodes(loopback, 90, 6),
			[]int{4, 2, 0, 5, 3, 1, 1, 3, 5, 2, 4, 0}, 833437586790550860, 16117243373044804889},
		{twelve, envoyNodes("", 90, 6),
			[]int{5, 5, 3, 4, 3, 2, 0, 2, 1, 0, 1, 4}, 1975508444536362413, 15364271037087512980},
		{murmur, envoyNodes(loopback, 80, 6),
			[]int{5, 3, 4, 1, 2, 4, 1, 2, 3, 0, 5, 0}, 1358027074129602068, 17613279263364193813},
		{compat.Envoy{MinimumRingSize: 3}, envoyNodes(loopback, 80, 2),
			[]int{0, 1, 0, 1}, 5454692015285649509, 16064866803292627174},
		{compat.Envoy{MinimumRingSize: 6, MaximumRingSize: 6}, envoyNodes(loopback, 90, 3, 1, 2, 3),
			[]int{2, 2, 1, 1, 2, 0}, 928266305478181108, 16117243373044804889},
	} {
		owner := envoyOwner(t, c.strategy, c.nodes)
		got := []int{owner(c.first), owner(c.first + 1), owner(c.last), owner(c.last + 1)}
		if want := []int{c.ring[0], c.ring[1], c.ring[len(c.ring)-1], c.ring[0]}; !slices.Equal(got, want) {
			t.Errorf("%v: around the first and the last point are %v, want %v", c.nodes, got, want)
		}
		got = got[:0]
		for hash := uint64(0); hash < c.last; hash += 1 << 48 {
			got = append(got, owner(hash))
		}
		if got, want := slices.Compact(got), slices.Compact(c.ring); !slices.Equal(got, want) {
			t.Errorf("%v: the ring is %v, want %v", c.nodes, got, want)
		}
	}

	owner := envoyOwner(t, compat.Envoy{MinimumRingSize: 6144}, envoyNodes(loopback, 90, 3, 1, 2, 3))
	var counts [3]int
	for i := range uint64(6000) {
		counts[owner(i*(math.MaxUint64/6000))]++
	}
	if want := [3]int{987, 1932, 3081}; counts != want {
		t.Errorf("the hashes fall %v, want %v", counts, want)
	}
}
