package fleet_test

import (
	"fmt"
	"log"
	"slices"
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

// The lists have every member, up or down. Package chash has an example of a whole move.
func ExampleCopyMoves() {
	before, _ := chash.MultiProbe{}.New(chash.Nodes("a", "b", "c", "d"))
	after, _ := chash.MultiProbe{}.New(chash.Nodes("a", "b", "c", "d", "e"))
	keys := slices.Values([]string{"user:1", "user:3"})
	for m := range fleet.CopyMoves(before, after, 3, keys) {
		fmt.Printf("%s is on %v, gains %v and loses %v\n", m.Key, m.From, m.Gained, m.Lost)
	}
	// Output:
	// user:1 is on [b a c], gains [e] and loses [c]
	// user:3 is on [d a b], gains [e] and loses [b]
}

func ExampleCopyMove_Moves() {
	m := fleet.CopyMove{
		Key:    "user:1",
		From:   []string{"east-1", "west-1", "north-1"},
		Gained: []string{"west-2", "east-2"},
		Lost:   []string{"east-1", "west-1"},
	}
	zone := func(name string) string { return strings.Split(name, "-")[0] }
	fmt.Println(m.Moves(zone))
	// Output: [{user:1 west-1 west-2} {user:1 east-1 east-2}]
}

func ExamplePlanCopies() {
	zone := func(name string) string { return name[:1] }
	strategy := chash.Zoned(chash.MultiProbe{}, zone)
	before, _ := strategy.New(chash.Nodes("a1", "a2", "b1", "b2", "c1", "c2"))
	after, _ := strategy.New(chash.Nodes("a1", "a2", "a3", "b1", "b2", "c1", "c2"))
	plan, _ := fleet.PlanCopies(before, after, 3, zone, fleet.Sample(20_000))
	fmt.Printf("%.2f of the copies move, where %.2f would do\n", plan.Share, plan.Least)
	// Output: 0.11 of the copies move, where 0.11 would do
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
