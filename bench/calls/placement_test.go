package calls

import (
	"slices"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// BenchmarkBalance takes the root's benchmark of that name to 10,000 nodes, for the
// strategies whose shares are not exact. Its time means nothing.
func BenchmarkBalance(b *testing.B) {
	inexact := []string{"MultiProbe", "Table", "Maglev", "Ring", "Ketama", "FNVRing"}
	eachStrategy(b, inexact, func(b *testing.B, s chash.Strategy) {
		eachSize(b, []int{10_000}, func(b *testing.B, n int) {
			for b.Loop() {
				balance, err := fleet.Measure(testkit.New(b, s, testkit.Nodes(n)), fleet.Sample(n<<14))
				testkit.Must(b, err)
				idlest := slices.MinFunc(balance.Nodes, func(a, b fleet.Share) int { return a.Keys - b.Keys })
				b.ReportMetric(balance.PeakToAverage, "busiest/fair")
				b.ReportMetric(idlest.Share/idlest.Fair, "idlest/fair")
			}
			b.ReportMetric(0, "ns/op")
		})
	})
}

// BenchmarkMovement gives the keys that move, over the least that must: when a node is
// appended, and when the middle one leaves. Its time means nothing.
func BenchmarkMovement(b *testing.B) {
	keys := 1 << 20
	if testing.Short() {
		keys = 1 << 10
	}
	eachStrategy(b, strategies, func(b *testing.B, s chash.Strategy) {
		eachSize(b, []int{10, 100, 1000}, func(b *testing.B, n int) {
			nodes := testkit.Nodes(n + 1)
			before := testkit.New(b, s, nodes[:n])
			report := func(change string, after []chash.Node) {
				plan, err := fleet.PlanChange(before, testkit.New(b, s, after), fleet.Sample(keys))
				testkit.Must(b, err)
				b.ReportMetric(plan.Share/plan.Least, change+"/least")
			}
			for b.Loop() {
				report("join", nodes)
				report("leave", slices.Concat(nodes[:n/2], nodes[n/2+1:n]))
			}
			b.ReportMetric(0, "ns/op")
		})
	})
}
