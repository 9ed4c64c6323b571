package fleet

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/chash/chash"
)

// PlanCopies is [PlanChange] for the copies that [CopyMoves] lists. Keys and
// EffectiveKeys still count keys, and all else counts copies: Moved is the copies
// to make, and each share is of all the copies that exist after the change.
//
// If the locators are [chash.Zoned], pass the same zone, and otherwise nil. Least then
// allows for the zones, and the flows are those of [CopyMove.Moves].
func PlanCopies(
	from, to chash.Locator, copies int, zone func(name string) string, keys iter.Seq[string],
) (Plan, error) {
	if from == nil || to == nil {
		return Plan{}, errNilLocator
	}
	if copies < 1 {
		return Plan{}, fmt.Errorf("%w: want at least 1 copy, not %d", chash.ErrInvalidOption, copies)
	}
	t := newCopyTally(newCopyChange(from, to, copies), zone)
	effectiveKeys, err := feed(keys, nil, t.add)
	if err != nil {
		return Plan{}, err
	}
	return t.plan(effectiveKeys), nil
}

// A copyTally counts the copies of a change.
type copyTally struct {
	*copyChange
	zone         func(name string) string
	oldAt, newAt map[string]int

	flows         *flowCounter
	held          []int   // each node's copies before the change
	before, after int     // all copies
	squares       float64 // of each key's new copies, for their variance
}

func newCopyTally(c *copyChange, zone func(name string) string) *copyTally {
	zoneOf := make(map[string]string) // so that zone is asked only at the start, as Zoned does
	if zone != nil {
		for _, n := range slices.Concat(c.from.nodes, c.to.nodes) {
			zoneOf[n.Name] = zone(n.Name)
		}
	}
	return &copyTally{
		copyChange: c, zone: func(name string) string { return zoneOf[name] },
		oldAt: positions(c.from.nodes), newAt: positions(c.to.nodes),
		flows: newFlowCounter(c.change), held: make([]int, len(c.from.nodes)),
	}
}

func (t *copyTally) add(keys []string) {
	for _, key := range keys {
		if t.place(key) {
			t.addMove(t.move(key))
		}
		for _, i := range t.oldRank {
			t.held[i]++
		}
		t.before += len(t.oldRank)
		t.after += len(t.newRank)
	}
	t.keys += len(keys)
}

func (t *copyTally) addMove(m CopyMove) {
	for _, i := range t.lost {
		t.flows.lost[i]++
	}
	for _, move := range m.Moves(t.zone) {
		r := route{t.oldAt[move.From], t.newAt[move.To]}
		t.count(r)
		t.flows.addRoute(r)
	}
	t.squares += square(float64(len(m.Gained)))
}

func (t *copyTally) plan(effectiveKeys int) Plan {
	p := Plan{Keys: t.keys, Moved: t.moved, Needless: t.needless, EffectiveKeys: effectiveKeys}
	p.Flows, p.Unlisted, p.Nodes = t.flows.flows(t.after), t.flows.unlisted, t.flows.nodes(t.held)
	p.Share = float64(t.moved) / float64(t.after)

	// The copies of one key do not move independently, so it is the keys that are the sample.
	keys := float64(t.keys)
	variance := max(0, t.squares/keys-square(float64(t.moved)/keys))
	p.StdErr = math.Sqrt(variance/float64(effectiveKeys)) * keys / float64(t.after)

	// A client's rank may end early, whatever was asked for.
	copiesBefore, copiesAfter := math.Round(float64(t.before)/keys), math.Round(float64(t.after)/keys)
	had := fairCopies(t.from.nodes, int(copiesBefore), t.zone)
	for j, due := range fairCopies(t.to.nodes, int(copiesAfter), t.zone) {
		if i, stays := t.oldAt[t.to.nodes[j].Name]; stays {
			due = max(0, due-had[i])
		}
		p.Least += due / copiesAfter
	}
	return p
}
