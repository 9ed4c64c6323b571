package calls

import (
	"fmt"
	"slices"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// BenchmarkAssignCopies places 65,536 items × 3 on 1,000 nodes at a factor of 1.
// The holders are an answer for so many nodes.
func BenchmarkAssignCopies(b *testing.B) {
	count := 1 << 16
	if testing.Short() {
		count = 1 << 8
	}
	var items, sized, oneTag []chash.Item
	for _, name := range partitions(count) {
		items = append(items, chash.Item{Name: name})
		sized = append(sized, chash.Item{Name: name, Size: 1 + int(chash.XXHash(name)%1e6)})
		oneTag = append(oneTag, chash.Item{Name: name + "{tag}"})
	}
	equal, oneHeavy := testkit.Nodes(1001), testkit.Nodes(1001)
	oneHeavy[1].Weight = 1000
	uneven := func(i int) int { return int("abccddddeeeeeeee"[i%16]) }
	eachStrategy(b, []string{"Rendezvous", "MultiProbe"}, func(b *testing.B, s chash.Strategy) {
		for _, c := range []struct {
			name     string
			strategy chash.Strategy
			nodes    []chash.Node
			items    []chash.Item
		}{
			{"plain", s, equal, items},
			{"zones", zoned(s, equal, inTurn(3)), equal, items},
			{"uneven-zones", zoned(s, equal, uneven), equal, items},
			{"heavy-node", s, oneHeavy, items},
			{"sizes", s, equal, sized},
			{"sizes-zones", zoned(s, equal, inTurn(3)), equal, sized},
			{"one-tag", zoned(chash.HashTags(s), equal, inTurn(3)), equal, oneTag},
		} {
			for _, holders := range []int{0, 3, 500, 999, 1001} {
				b.Run(fmt.Sprintf("case=%s/holders=%d", c.name, holders), func(b *testing.B) {
					items := c.items
					if holders > 0 {
						items = heldBy(b, testkit.New(b, c.strategy, c.nodes[:holders]), items)
					}
					l := testkit.New(b, c.strategy, c.nodes[:1000])
					b.ReportAllocs()
					for b.Loop() {
						assignCopies(b, l, items)
					}
				})
			}
		}
	})
}

func assignCopies(b *testing.B, l chash.Locator, items []chash.Item) [][]int {
	rows, err := chash.AssignCopies(l, items, 3, 1)
	testkit.Must(b, err)
	return rows
}

// heldBy returns the items with the holders that they get from l.
func heldBy(b *testing.B, l chash.Locator, items []chash.Item) []chash.Item {
	nodes, held := l.Nodes(), slices.Clone(items)
	for i, row := range assignCopies(b, l, items) {
		for _, node := range row {
			held[i].Holders = append(held[i].Holders, nodes[node].Name)
		}
	}
	return held
}
