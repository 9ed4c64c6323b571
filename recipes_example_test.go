package chash_test

import (
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/chash/chash"
)

// prefer gives c the list, and keeps the other members down while a preferred one is healthy.
func prefer(c *chash.Cluster[string], list []server, healthy map[string]bool, preferred func(server) bool) error {
	anyPreferred := slices.ContainsFunc(list, func(s server) bool { return healthy[s.Name] && preferred(s) })
	var down []string
	for _, s := range list {
		if !healthy[s.Name] || anyPreferred && !preferred(s) {
			down = append(down, s.Name)
		}
	}
	return c.Set(list, down...)
}

// Requests stay in the east while a server there is healthy. For backups, prefer all that are none.
func Example_ownZoneFirst() {
	c := clusterOf(chash.MultiProbe{}, "east-1", "east-2", "west-1", "west-2")
	inEast := func(s server) bool { return strings.HasPrefix(s.Name, "east-") }
	for _, healthy := range []map[string]bool{
		{"east-1": true, "east-2": true, "west-1": true, "west-2": true},
		{"east-2": true, "west-1": true, "west-2": true},
		{"west-1": true, "west-2": true},
	} {
		if err := prefer(c, c.Members(), healthy, inEast); err != nil {
			log.Fatal(err)
		}
		fmt.Println(namesOf(c.Live()))
	}
	// Output:
	// [east-1 east-2]
	// [east-2]
	// [west-1 west-2]
}

// A replicaGroup is your store's control of one partition.
type replicaGroup interface {
	Holders() []string      // the nodes that have a whole copy, the leader first
	Add(node string) error  // returns once the node has a whole copy, and gets new writes
	Lead(node string) error // lets the node catch up, and stops the old leader before the new one starts
	Drop(node string) error // also if the node is dead
}

// reach takes a partition to its goal. After an error, call it again.
func reach(p replicaGroup, goal []string) error {
	for _, node := range goal {
		if !slices.Contains(p.Holders(), node) {
			if err := p.Add(node); err != nil {
				return err
			}
		}
	}
	if p.Holders()[0] != goal[0] {
		if err := p.Lead(goal[0]); err != nil {
			return err
		}
	}
	for _, node := range p.Holders() {
		if !slices.Contains(goal, node) {
			if err := p.Drop(node); err != nil {
				return err
			}
		}
	}
	return nil
}

// A printedGroup stands for a partition, and prints what it is told.
type printedGroup struct{ holders []string }

func (g *printedGroup) Holders() []string { return slices.Clone(g.holders) }

func (g *printedGroup) without(node string) []string {
	return slices.DeleteFunc(g.Holders(), func(holder string) bool { return holder == node })
}

func (g *printedGroup) set(step string, holders []string) error {
	g.holders = holders
	fmt.Println(step, holders)
	return nil
}

func (g *printedGroup) Add(node string) error  { return g.set("add", append(g.holders, node)) }
func (g *printedGroup) Drop(node string) error { return g.set("drop", g.without(node)) }
func (g *printedGroup) Lead(node string) error {
	return g.set("lead", slices.Insert(g.without(node), 0, node))
}

// Nodes a and b retire, so the answer moves both copies, and its leader has no data yet.
func ExampleAssignCopies_apply() {
	p := &printedGroup{holders: []string{"a", "b"}}
	names := []string{"c", "d"}
	loc, err := chash.Rendezvous{}.New(chash.Nodes(names...))
	if err != nil {
		log.Fatal(err)
	}
	placed, err := chash.AssignCopies(loc, []chash.Item{{Name: "p0", Holders: p.Holders()}}, 2, 1)
	if err != nil {
		log.Fatal(err)
	}
	if err := reach(p, []string{names[placed[0][0]], names[placed[0][1]]}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// add [a b d]
	// add [a b d c]
	// lead [d a b c]
	// drop [d b c]
	// drop [d c]
}
