package chash_test

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// An update must get every slot and point right, and not just those of a few keys. Several
// nodes join at once, and the list grows past what a byte can number.
func TestLongListsAgreeWithAFreshBuild(t *testing.T) {
	for name, s := range map[string]chash.Strategy{
		"Table":          chash.Table{Slots: 1 << 13},
		"Ring":           chash.Ring{Points: 70},
		"Ring with ties": chash.Ring{Hash: lowBits(10), Points: 9},
	} {
		t.Run(name, rapid.MakeCheck(func(rt *rapid.T) {
			all := testkit.Nodes(400, rapid.SliceOfN(rapid.IntRange(1, 3), 1, 3).Draw(rt, "weights")...)
			nodes, spare := slices.Clone(all[:250]), all[250:]
			c := newCluster(t, s, nodes)
			for range 4 {
				at, joining := rapid.IntRange(0, 200).Draw(rt, "at"), rapid.IntRange(0, 12).Draw(rt, "joining")
				nodes = slices.Replace(nodes, at, at+rapid.IntRange(0, 5).Draw(rt, "leaving"), spare[:joining]...)
				nodes[at/2].Weight, spare = rapid.IntRange(0, 4).Draw(rt, "weight"), spare[joining:]
				testkit.Must(t, c.Replace(members(nodes)...))
				if !chash.SameTables(c, testkit.New(t, s, nodes)) {
					rt.Fatal("another table or ring than a fresh build")
				}
			}
		}))
	}
}

func TestATableIsUpdatedForWeightsFarApart(t *testing.T) {
	s, weights := chash.Table{Slots: 1 << 12}, []int{1, 3, 4, 7, 100, 1 << 24}
	for _, others := range weights {
		nodes := testkit.Nodes(30, others, 2*others)
		c := newCluster(t, s, nodes)
		for _, weight := range weights {
			nodes[0].Weight = weight
			testkit.Must(t, c.Reweight(nodes[0]))
			if !chash.SameTables(c, testkit.New(t, s, nodes)) {
				t.Errorf("a weight of %d among those of %d gives another table", nodes[0].Weight, others)
			}
		}
	}
}

func TestATableIsUpdatedAndNotRebuilt(t *testing.T) {
	s, nodes := chash.Table{Slots: 1 << 12}, testkit.Nodes(60)
	c := newCluster(t, s, nodes[:30])
	chash.SwapTable(c, testkit.New(t, s, nodes[30:]))
	testkit.Must(t, c.Replace(members(nodes[:31])...))
	if chash.SameTables(c, testkit.New(t, s, nodes[:31])) {
		t.Error("the change did not start from the old table")
	}
}

// counted is a caller's own strategy, though it has Ring's methods.
type counted struct {
	chash.Ring
	builds *int
}

func (s counted) New(nodes []chash.Node) (chash.Locator, error) {
	*s.builds++
	return s.Ring.New(nodes)
}

func TestChangesDoOnlyTheWorkThatTheyMust(t *testing.T) {
	var builds, labels int
	ring := chash.Ring{Points: 1, Hash: func(label string) uint64 { labels++; return chash.XXHash(label) }}
	nodes := testkit.Nodes(50)
	own := newCluster(t, counted{builds: &builds}, nodes)
	updated := newCluster(t, chash.HashTags(chash.Zoned(ring, byHash(3))), nodes)
	for _, c := range []*chash.Cluster[int]{own, updated} {
		testkit.Must(t, errors.Join(c.Replace(members(nodes)...), c.Add(member{Name: "new"}), c.Remove("new")))
	}
	testkit.Must(t, errors.Join(own.Set(members(nodes), nodes[0].Name), updated.Set(members(nodes), nodes[0].Name)))
	if builds != 3 || labels != 51 {
		t.Errorf("%d builds and %d labels, want 3 and 51", builds, labels)
	}
}

func TestPollingAnUnchangedListIsCheaperThanAMark(t *testing.T) {
	list := members(testkit.Nodes(50))
	c, down := newCluster(t, chash.Rendezvous{}, testkit.Nodes(50)), list[0].Name
	mark := testing.AllocsPerRun(5, func() { testkit.Must(t, c.MarkDown(down)) })
	for name, poll := range map[string]func(){
		"Replace": func() { testkit.Must(t, c.Replace(list...)) },
		"Set":     func() { testkit.Must(t, c.Set(list, down)) },
	} {
		if got := testing.AllocsPerRun(5, poll); got >= mark {
			t.Errorf("%s makes %v allocations, and MarkDown %v", name, got, mark)
		}
	}
}

func TestTheSmallerOfTwoNewNamesHasASharedPoint(t *testing.T) {
	c := newCluster(t, chash.Ring{Hash: lowBits(0), Points: 1}, testkit.Nodes(16))
	testkit.Must(t, c.Add(member{Name: "02"}, member{Name: "01"}))
	if owner, _ := c.Lookup("k"); owner.Name != "01" {
		t.Errorf("the owner is %s", owner.Name)
	}
}
