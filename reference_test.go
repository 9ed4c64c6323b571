package chash_test

import (
	"slices"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/reference"
	"github.com/chash/chash/internal/testkit"
)

// plainNodes converts nodes for package reference, where a weight is never 0.
func plainNodes(nodes []chash.Node) []reference.Node {
	plain := make([]reference.Node, len(nodes))
	for i, n := range nodes {
		plain[i] = reference.Node{Name: n.Name, Weight: max(n.Weight, 1)}
	}
	return plain
}

// A twin is a strategy, and what the reference needs to place keys as it should.
type twin struct {
	strategy chash.Strategy
	hash     reference.Hash
	ranker   reference.Ranker
}

// twins has each strategy with its defaults, and with options. A hash of few bits forces ties.
func twins(nodes []reference.Node) map[string]twin {
	xx, murmur, mixed := reference.XXHash, reference.Murmur3, reference.MixedFNV
	few := lowBits(4)
	return map[string]twin{
		"MultiProbe":            {chash.MultiProbe{}, xx, reference.MultiProbe(nodes, 128)},
		"MultiProbe of 1 point": {chash.MultiProbe{Hash: murmur, Points: 1}, murmur, reference.MultiProbe(nodes, 1)},
		"Rendezvous":            {chash.Rendezvous{}, xx, reference.Rendezvous(nodes, xx)},
		"Rendezvous with ties":  {chash.Rendezvous{Hash: few}, few, reference.Rendezvous(nodes, few)},
		"Table":                 {chash.Table{}, xx, reference.Table(nodes, 1<<18)},
		"a small Table":         {chash.Table{Hash: murmur, Slots: 1000}, murmur, reference.Table(nodes, 1000)},
		"Maglev":                {chash.Maglev{}, xx, reference.Maglev(nodes, 262147)},
		"a small Maglev":        {chash.Maglev{Hash: murmur, Slots: 101}, murmur, reference.Maglev(nodes, 101)},
		"Modulo":                {chash.Modulo{}, xx, reference.Modulo(nodes)},
		"Jump":                  {chash.Jump{}, xx, reference.Jump(nodes)},
		"JumpBack":              {chash.JumpBack{}, xx, reference.JumpBack(nodes)},
		"Ring":                  {chash.Ring{}, xx, reference.Ring(nodes, xx, 160).Rank},
		"Ring with ties":        {chash.Ring{Hash: few, Points: 3}, few, reference.Ring(nodes, few, 3).Rank},
		"Ketama":                {chash.Ketama{}, reference.MD5, reference.Ketama(nodes).Rank},
		"Ketama of Murmur3":     {chash.Ketama{Hash: murmur}, murmur, reference.Ketama(nodes).Rank},
		"FNVRing":               {chash.FNVRing{}, mixed, reference.FNVRing(nodes, mixed).Rank},
	}
}

// zoned wraps both sides.
func (w twin) zoned(nodes []chash.Node, zone func(name string) string) twin {
	var zones []string
	for _, n := range nodes {
		zones = append(zones, zone(n.Name))
	}
	return twin{chash.Zoned(w.strategy, zone), w.hash, reference.Zoned(w.ranker, zones)}
}

// disagreements returns the keys whose owner, three replicas or whole rank are not the reference's.
func (w twin) disagreements(t *testing.T, nodes []chash.Node, keys []string) (wrong []string) {
	l := testkit.New(t, w.strategy, nodes)
	owners := chash.IndexAll(l, nil, keys)
	for i, key := range keys {
		want := w.ranker(w.hash(key))
		if l.Index(key) != want[0] || owners[i] != want[0] ||
			!slices.Equal(l.Rank(nil, key, 3), want[:3]) || !slices.Equal(l.Rank(nil, key, len(nodes)), want) {
			wrong = append(wrong, key)
		}
	}
	return wrong
}

func TestStrategiesByDefinition(t *testing.T) {
	t.Parallel()
	keys := testkit.Keys(testkit.Size(100, 2000))
	for list, nodes := range map[string][]chash.Node{
		"3 equal nodes":         testkit.Nodes(3),
		"45 equal nodes":        testkit.Nodes(45),
		"4 nodes of 2 weights":  testkit.Nodes(4, 1, 2),
		"45 nodes of 3 weights": testkit.Nodes(45, 1, 2, 9),
		"20 distinct weights":   withWeights(testkit.Nodes(20), "distinct"),
		"a giant":               withWeights(testkit.Nodes(4), "giant"),
	} {
		for name, w := range twins(plainNodes(nodes)) {
			if wrong := w.disagreements(t, nodes, keys); wrong != nil {
				t.Errorf("%s over %s: %d keys differ, as does %q", name, list, len(wrong), wrong[0])
			}
		}
	}
}

func TestZonedStrategiesByDefinition(t *testing.T) {
	nodes, keys := testkit.Nodes(14, 1, 2), testkit.Keys(testkit.Size(50, 1000))
	for name, w := range twins(plainNodes(nodes)) {
		if wrong := w.zoned(nodes, byHash(3)).disagreements(t, nodes, keys); wrong != nil {
			t.Errorf("%s: %d keys differ, as does %q", name, len(wrong), wrong[0])
		}
	}
}

func TestReferenceNoticesAMissingPoint(t *testing.T) {
	nodes := testkit.Nodes(10)
	broken := twin{chash.MultiProbe{Points: 127}, reference.XXHash, reference.MultiProbe(plainNodes(nodes), 128)}
	if broken.disagreements(t, nodes, testkit.Keys(100)) == nil {
		t.Error("no key differs")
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
			loads[l.IndexHash(reference.Split(id))]++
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
