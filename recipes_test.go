package chash_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

var twoZones = []string{"e1", "e2", "w1", "w2"}

func isEastern(s server) bool { return s.Name[0] == 'e' }

// healthOf has a bit for each of twoZones.
func healthOf(bits int) map[string]bool {
	healthy := make(map[string]bool)
	for i, name := range twoZones {
		healthy[name] = bits>>i&1 == 1
	}
	return healthy
}

// routed returns how many of 200 requests at once each member gets. Half are for one key.
func routed(r *chash.Router[string]) map[string]int {
	counts := make(map[string]int)
	for i := range 200 {
		lease, _ := r.Acquire(fmt.Sprint(max(i, 100)))
		defer lease.Release()
		counts[lease.Name]++
	}
	return counts
}

func TestPreferInEveryStateOfHealth(t *testing.T) {
	byLetter := func(name string) string { return name[:1] }
	for _, s := range []chash.Strategy{chash.MultiProbe{}, chash.Jump{}, chash.Zoned(chash.Ring{}, byLetter)} {
		c := clusterOf(s, twoZones...)
		r, err := chash.NewRouter(c, 1.25)
		testkit.Must(t, err)
		for bits := range 16 {
			testkit.Must(t, prefer(c, c.Members(), healthOf(bits), isEastern))
			want := healthOf(bits)
			if bits&3 != 0 {
				want = healthOf(bits & 3)
			}
			counts := routed(r)
			for _, key := range testkit.Keys(50) {
				owner, _ := c.Lookup(key)
				counts[owner.Name]++
			}
			for _, name := range append(twoZones, "") { // the last is for requests that get no member
				if (counts[name] > 0) != (want[name] || name == "" && bits == 0) {
					t.Errorf("%T with the health %04b: requests go to %v", s, bits, counts)
				}
			}
		}
	}
}

func TestPreferLeaksNothingWhileHealthChanges(t *testing.T) {
	c := clusterOf(chash.MultiProbe{}, twoZones...)
	r, err := chash.NewRouter(c, 1.25)
	testkit.Must(t, err)
	testkit.Must(t, prefer(c, c.Members(), healthOf(0b1111), isEastern))
	var wg sync.WaitGroup
	defer wg.Wait()
	wg.Add(1)
	go func() {
		defer wg.Done()
		for range 50 {
			if counts := routed(r); counts["e1"]+counts["e2"] != 200 {
				t.Errorf("requests go to %v", counts)
			}
		}
	}()
	for i := range 2000 {
		testkit.Must(t, prefer(c, c.Members(), healthOf(0b1101+i%3), isEastern))
	}
}

// eastFirst only puts the eastern nodes at the start of each rank.
type eastFirst struct{ chash.Locator }

func (eastFirst) New(nodes []chash.Node) (chash.Locator, error) {
	l, err := chash.MultiProbe{}.New(nodes)
	return eastFirst{l}, err
}

func (l eastFirst) Index(key string) int { return l.Rank(nil, key, 1)[0] }

func (l eastFirst) Rank(dst []int, key string, n int) []int {
	rank := l.Locator.Rank(nil, key, len(twoZones))
	slices.SortStableFunc(rank, func(a, b int) int { return a/2 - b/2 })
	return append(dst, rank[:min(n, len(rank))]...)
}

// The bound counts all members that are up, so the east is full at 1.25 × half of the requests.
func TestReorderedRanksLeakThroughARouter(t *testing.T) {
	r, err := chash.NewRouter(clusterOf(eastFirst{}, twoZones...), 1.25)
	testkit.Must(t, err)
	if counts := routed(r); counts["w1"]+counts["w2"] < 200-2*63 {
		t.Errorf("requests go to %v", counts)
	}
}

// A watchedGroup fails now and then, and notes any step that puts its data at risk.
type watchedGroup struct {
	holders []string
	random  *rand.Rand
	risks   map[string]int
}

var errStepFailed = errors.New("the step failed, or its answer was lost")

func (g *watchedGroup) Holders() []string { return slices.Clone(g.holders) }

func (g *watchedGroup) step(holders []string) error {
	luck := g.random.IntN(10)
	if luck > 0 {
		g.holders = holders
	}
	if luck < 2 {
		return errStepFailed
	}
	return nil
}

func (g *watchedGroup) others(node string) []string {
	return slices.DeleteFunc(g.Holders(), func(holder string) bool { return holder == node })
}

func (g *watchedGroup) Add(node string) error { return g.step(append(g.Holders(), node)) }

func (g *watchedGroup) Lead(node string) error {
	if !slices.Contains(g.holders, node) {
		g.risks["a leader has no data"]++
	}
	return g.step(slices.Insert(g.others(node), 0, node))
}

func (g *watchedGroup) Drop(node string) error {
	if len(g.holders) <= 3 {
		g.risks["too few copies are left"]++
	}
	if g.holders[0] == node {
		g.risks["the leader is dropped"]++
	}
	return g.step(g.others(node))
}

// risksOf moves 60 partitions through fleets that grow and shrink. After a failed
// step it plans anew, from the holders as they then are.
func risksOf(t *testing.T, apply func(p replicaGroup, goal []string) error) map[string]int {
	risks, random, all := make(map[string]int), rand.New(rand.NewPCG(1, 2)), testkit.Nodes(12)
	items := sizedItems(60)
	groups := make([]*watchedGroup, len(items))
	for i := range groups {
		groups[i] = &watchedGroup{testkit.Names(all[:3]), random, risks}
	}
	for _, nodes := range [][]chash.Node{all, all[1:], all[7:], all[:4]} {
		l := testkit.New(t, chash.Rendezvous{}, nodes)
		for tries, failed := 0, true; failed; tries++ {
			if tries == 100 {
				t.Fatal("the goal is never reached")
			}
			for i, g := range groups {
				items[i].Holders = g.Holders()
			}
			failed = false
			for i, item := range heldBy(items, nodes, assignCopies(t, l, items, 3, 1)) {
				g, goal := groups[i], item.Holders
				if apply(g, goal) != nil {
					failed = true
				} else if g.holders[0] != goal[0] || !slices.Equal(sortedNames(g.holders), sortedNames(goal)) {
					risks["the goal is missed"]++
				}
			}
		}
	}
	return risks
}

func sortedNames(names []string) []string { return slices.Sorted(slices.Values(names)) }

func TestReachingTheGoalOfAssignCopies(t *testing.T) {
	if risks := risksOf(t, reach); len(risks) > 0 {
		t.Error(risks)
	}
	leadFirst := func(p replicaGroup, goal []string) error { _ = p.Lead(goal[0]); return reach(p, goal) }
	if risks := risksOf(t, leadFirst); risks["a leader has no data"] == 0 {
		t.Errorf("naming the leader first risks only %v", risks)
	}
	dropFirst := func(p replicaGroup, goal []string) error {
		if first := p.Holders()[0]; len(p.Holders()) > 1 && !slices.Contains(goal, first) {
			_ = p.Drop(first)
		}
		return reach(p, goal)
	}
	if risks := risksOf(t, dropFirst); risks["too few copies are left"] == 0 || risks["the leader is dropped"] == 0 {
		t.Errorf("dropping first risks only %v", risks)
	}
}
