package calls

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

var (
	strategies = strings.Fields("MultiProbe Table Rendezvous JumpBack Jump Maglev Ring Ketama FNVRing Modulo")
	sizes      = []int{1, 2, 3, 5, 10, 32, 100, 1000, 10_000}
	keys       = testkit.Keys(testkit.KeyCount)
)

func key(i int) string { return keys[i&(testkit.KeyCount-1)] }

// eachStrategy runs a benchmark for each of the strategies or profiles that this version of chash has.
func eachStrategy(b *testing.B, names []string, run func(b *testing.B, s chash.Strategy)) {
	known := slices.Concat(fleet.Strategies(), compat.Clients())
	for _, name := range names {
		word := strings.ToLower(name)
		if !slices.Contains(known, word) {
			continue
		}
		s, _, err := fleet.NewStrategy(word, nil)
		testkit.Must(b, err)
		b.Run("strategy="+name, func(b *testing.B) { run(b, s) })
	}
}

// eachSize runs a benchmark for each number of nodes. With -short it leaves out the large ones.
func eachSize(b *testing.B, sizes []int, run func(b *testing.B, n int)) {
	for _, n := range sizes {
		if n <= 1000 || !testing.Short() {
			b.Run(fmt.Sprint("nodes=", n), func(b *testing.B) { run(b, n) })
		}
	}
}

// weightings give the weight of node i of n.
var weightings = []struct {
	name   string
	weight func(i, n int) int
	only   []string // if the other strategies would grow with these weights
}{
	{"equal", func(_, _ int) int { return 1 }, nil},
	{"few", func(i, _ int) int { return 1 + i%3 }, nil},
	{"distinct", func(i, n int) int { return n + i }, []string{"MultiProbe", "Table", "Rendezvous"}},
	{"giant", func(i, n int) int { return max(1, 99*(n-1)*(1-i)) }, []string{"MultiProbe"}}, // the first has 99%
}

// eachFleet runs a benchmark for each strategy, size and weighting.
func eachFleet(b *testing.B, sizes []int, run func(b *testing.B, s chash.Strategy, nodes []chash.Node)) {
	for _, name := range strategies {
		eachStrategy(b, []string{name}, func(b *testing.B, s chash.Strategy) {
			eachSize(b, sizes, func(b *testing.B, n int) {
				for _, w := range weightings {
					if w.only != nil && !slices.Contains(w.only, name) {
						continue
					}
					b.Run("weights="+w.name, func(b *testing.B) {
						nodes := testkit.Nodes(n)
						for i := range nodes {
							nodes[i].Weight = w.weight(i, n)
						}
						run(b, s, nodes)
					})
				}
			})
		})
	}
}

type (
	cluster = chash.Cluster[int]
	member  = chash.Member[int]
)

func members(nodes []chash.Node) []member {
	list := make([]member, len(nodes))
	for i, n := range nodes {
		list[i] = member{Name: n.Name, Weight: n.Weight}
	}
	return list
}

func newCluster(b *testing.B, s chash.Strategy, nodes []chash.Node) *cluster {
	c, err := chash.NewCluster(s, members(nodes)...)
	testkit.Must(b, err)
	return c
}

func partitions(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint("partition-", i)
	}
	return names
}
