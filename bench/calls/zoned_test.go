package calls

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// A layout puts each node in a zone, and says which are down, by position in the list.
type layout struct {
	name   string
	nodes  int
	zone   func(i int) int
	isDown func(i int) bool
}

func inTurn(zones int) func(int) int { return func(i int) int { return i % zones } }

func layouts() []layout {
	none := func(int) bool { return false }
	all := []layout{
		{"healthy-12", 12, inTurn(3), none},
		{"healthy-300", 300, inTurn(3), none},
		{"healthy-3000", 3000, inTurn(3), none},
		{"healthy-17-zones", 3000, inTurn(17), none},
		{"zone-of-one", 1001, func(i int) int { return min(i, 1) * (1 + i%2) }, none},
		{"40-zones-of-one", 3000, func(i int) int { return min(i, 40) }, none},
		{"dying-2-of-3-zones", 3000, inTurn(3), func(i int) bool { return i%3 < 2 && i >= 3*2 }},
		{"dying-3-of-3-zones", 3000, inTurn(3), func(i int) bool { return i >= 3 }},
		{"dying-3-of-3-zones-5-up", 3000, inTurn(3), func(i int) bool { return i >= 3*5 }},
		{"dying-17-zones", 10_000, inTurn(17), func(i int) bool { return i >= 3 }},
		{"dying-40-zones", 3000, inTurn(40), func(i int) bool { return i%11 > 0 }},
	}
	for _, up := range []int{0, 1, 2, 5, 20, 100} { // in one of three zones of 1,000
		isDown := func(i int) bool { return i%3 == 0 && i >= 3*up }
		all = append(all, layout{fmt.Sprint("up-", up), 3000, inTurn(3), isDown})
	}
	for _, n := range []int{100, 1000, 10_000, 100_000} { // each node is a zone
		all = append(all, layout{fmt.Sprint("hosts-", n), n, inTurn(n), none})
	}
	return all
}

// zoned puts the node at each position of nodes in a zone.
func zoned(s chash.Strategy, nodes []chash.Node, zone func(i int) int) chash.Strategy {
	zones := make(map[string]string, len(nodes))
	for i, n := range nodes {
		zones[n.Name] = strconv.Itoa(zone(i))
	}
	return chash.Zoned(s, func(name string) string { return zones[name] })
}

func (l layout) open(b *testing.B, s chash.Strategy, weights ...int) *cluster {
	if l.nodes > 3000 && testing.Short() {
		b.SkipNow()
	}
	if _, ok := s.(chash.Table); ok && l.nodes > 10_000 {
		b.Skip("a default Table refuses so many nodes")
	}
	nodes := testkit.Nodes(l.nodes, weights...)
	c := newCluster(b, zoned(s, nodes, l.zone), nodes)
	var down []string
	for i, n := range nodes {
		if l.isDown(i) {
			down = append(down, n.Name)
		}
	}
	testkit.Must(b, c.MarkDown(down...))
	return c
}

// BenchmarkZones asks a cluster over Zoned for an owner and for three replicas.
// The last call is for three replicas again, with weights of 1 to 3.
func BenchmarkZones(b *testing.B) {
	eachStrategy(b, []string{"Ring", "MultiProbe", "Table", "Rendezvous"}, func(b *testing.B, s chash.Strategy) {
		for _, l := range layouts() {
			name := "case=" + l.name
			eachCall(b, name, func(b *testing.B) *cluster { return l.open(b, s) })
			b.Run(name+"/call=Weighted", func(b *testing.B) { replicas(b, l.open(b, s, 1, 1, 2, 3)) })
		}
	})
}

// BenchmarkZonedRank finds three replicas in three zones, without a cluster.
func BenchmarkZonedRank(b *testing.B) {
	eachStrategy(b, strategies, func(b *testing.B, s chash.Strategy) {
		eachSize(b, []int{12, 100, 1000}, func(b *testing.B, n int) {
			nodes := testkit.Nodes(n)
			rank(b, testkit.New(b, zoned(s, nodes, inTurn(3)), nodes), 3)
		})
	})
}
