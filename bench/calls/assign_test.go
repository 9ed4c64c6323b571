package calls

import (
	"fmt"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

func assign(b *testing.B, l chash.Locator, items []string, factor float64) {
	for b.Loop() {
		_, err := chash.Assign(l, items, factor)
		testkit.Must(b, err)
	}
}

// BenchmarkAssign shares out 65,536 items over 1,000 nodes.
func BenchmarkAssign(b *testing.B) {
	eachStrategy(b, strategies, func(b *testing.B, s chash.Strategy) {
		for _, factor := range []float64{1, 1.25} {
			b.Run(fmt.Sprint("factor=", factor), func(b *testing.B) {
				assign(b, testkit.New(b, s, testkit.Nodes(1000)), partitions(1<<16), factor)
			})
		}
	})
}

// BenchmarkSharedTags assigns ten items a node, which all have one of ten hash tags, in three zones.
func BenchmarkSharedTags(b *testing.B) {
	eachSize(b, []int{100, 1000, 10_000}, func(b *testing.B, n int) {
		nodes, items := testkit.Nodes(n), partitions(10*n)
		for i, item := range items {
			items[i] = fmt.Sprintf("{%d}%s", i%10, item)
		}
		assign(b, testkit.New(b, chash.HashTags(zoned(chash.Ring{}, nodes, inTurn(3))), nodes), items, 1.25)
	})
}
