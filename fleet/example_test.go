package fleet_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/fleet"
)

func ExampleMeasure() {
	loc, _ := chash.Rendezvous{}.New([]chash.Node{{Name: "small", Weight: 1}, {Name: "big", Weight: 3}})
	b, _ := fleet.Measure(loc, fleet.Sample(100_000))
	for _, n := range b.Nodes {
		fmt.Printf("%s owns %.2f, and should own %.2f\n", n.Node, n.Share, n.Fair)
	}
	// Output:
	// small owns 0.25, and should own 0.25
	// big owns 0.75, and should own 0.75
}

func ExamplePlanChange() {
	before, _ := chash.Modulo{}.New(chash.Nodes("a", "b", "c"))
	after, _ := chash.Modulo{}.New(chash.Nodes("a", "b", "c", "d"))
	plan, _ := fleet.PlanChange(before, after, fleet.Sample(100_000))
	fmt.Printf("%.2f moves, where %.2f would do\n", plan.Share, plan.Least)
	// Output: 0.75 moves, where 0.25 would do
}

func ExampleDetect() {
	nodes := chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211", "10.0.0.3:11211")
	unknown, _ := compat.Dalli{}.New(nodes) // stands in for a dump of the servers' keys
	d, err := fleet.Detect(nodes, func(yield func(key, node string) bool) {
		for key := range fleet.Sample(500) {
			if !yield(key, unknown.Locate(key)) {
				return
			}
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Matches[0].Candidates[0].Go, d.Verdict)
	// Output: compat.Dalli{} fits
}

func ExampleReadNodes() {
	fmt.Println(fleet.ReadNodes(strings.NewReader("# the cache\na:11211\nb:11211 2\n"), "nodes.txt"))
	// Output: [{a:11211 1} {b:11211 2}] <nil>
}
