package fleet

import (
	"iter"

	"github.com/chash/chash"
)

// A Plan says what a change from one locator to another moves. Nodes of the same
// name are the same server. A plan from [PlanCopies] counts copies in the place of keys.
type Plan struct {
	Keys   int     `json:"keys"`
	Moved  int     `json:"moved"`
	Share  float64 `json:"share"`   // Moved over Keys
	StdErr float64 `json:"std_err"` // of Share, if the keys are a random sample

	// Least is the share that any placement must move if it follows the
	// weights exactly. One that is uneven can move less.
	Least float64 `json:"least"`

	// Needless is how many of Moved go between two nodes that the change does not
	// touch: both are there before and after it, and keep their weights.
	Needless int `json:"needless"`

	// Flows are largest first. Only the first 100,000 pairs of nodes that keys move
	// between get one, and Unlisted counts the keys that move between others.
	Flows    []Flow `json:"flows"`
	Unlisted int    `json:"unlisted,omitempty"`

	Nodes         []NodeChange `json:"nodes,omitempty"` // the old ones in order, and then the new
	EffectiveKeys int          `json:"effective_keys"`  // as in a [Balance]
}

const maxFlows = 100_000

// A NodeChange is the keys that one node has before a change, gains and loses.
type NodeChange struct {
	Node   string `json:"node"`
	Before int    `json:"before"`
	Gained int    `json:"gained"`
	Lost   int    `json:"lost"`
}

// A Flow is the keys that move from one node to another.
type Flow struct {
	From  string  `json:"from"`
	To    string  `json:"to"`
	Keys  int     `json:"keys"`
	Share float64 `json:"share"` // of all keys
}

// A Move is one key's change of owner, or the move of one of its copies.
type Move struct{ Key, From, To string }

// PlanChange returns the plan for the keys, or [ErrNoKeys]. The locators may
// differ in their nodes, their strategy or both. Its memory does not grow with the keys.
func PlanChange(from, to chash.Locator, keys iter.Seq[string]) (Plan, error) {
	if from == nil || to == nil {
		return Plan{}, errNilLocator
	}
	c := newChange(newPlacer(from), newPlacer(to))
	before, flows := newTally(c.from), newFlowCounter(c)
	effectiveKeys, err := feed(keys, []*placer{c.from, c.to}, c.add, before.add, flows.add)
	if err != nil {
		return Plan{}, err
	}
	p := c.plan(effectiveKeys)
	p.Flows, p.Unlisted, p.Nodes = flows.flows(c.keys), flows.unlisted, flows.nodes(before.counts)
	return p, nil
}

// Moves yields the keys that change owner, in order: those to copy, or to warm a
// cache with. It reads a few hundred keys ahead. A store that keeps several copies
// of a key needs [CopyMoves].
//
// A nil locator has no nodes, so every key moves, with an empty From or To.
func Moves(from, to chash.Locator, keys iter.Seq[string]) iter.Seq[Move] {
	return func(yield func(Move) bool) {
		c := newChange(newPlacer(from), newPlacer(to))
		for batch := range batches(keys, 512) {
			c.from.place(batch)
			c.to.place(batch)
			for key, r := range c.moves(batch) {
				if !yield(Move{key, c.from.nodes[r.from].Name, c.to.nodes[r.to].Name}) {
					return
				}
			}
		}
	}
}

// A change counts the keys that move between two locators.
type change struct {
	from, to  *placer
	stays     []int  // each old node's new position, or -1
	untouched []bool // by new position: the node was there before, with the same weight

	keys, moved, needless int
}

type route struct{ from, to int }

func newChange(from, to *placer) *change {
	c := &change{from: from, to: to, untouched: make([]bool, len(to.nodes))}
	after := positions(to.nodes)
	for _, n := range from.nodes {
		j, stays := after[n.Name]
		if stays {
			c.untouched[j] = max(n.Weight, 1) == max(to.nodes[j].Weight, 1)
		} else {
			j = -1
		}
		c.stays = append(c.stays, j)
	}
	return c
}

// moves yields the keys that move, of a batch that both sides have placed.
func (c *change) moves(keys []string) iter.Seq2[string, route] {
	return func(yield func(string, route) bool) {
		for i, key := range keys {
			if r := (route{c.from.owners[i], c.to.owners[i]}); c.stays[r.from] != r.to && !yield(key, r) {
				return
			}
		}
	}
}

func (c *change) add(keys []string) {
	for _, r := range c.moves(keys) {
		c.count(r)
	}
	c.keys += len(keys)
}

// count counts one move.
func (c *change) count(r route) {
	c.moved++
	if from := c.stays[r.from]; from >= 0 && c.untouched[from] && c.untouched[r.to] {
		c.needless++
	}
}

func (c *change) plan(effectiveKeys int) Plan {
	p := Plan{Keys: c.keys, Moved: c.moved, Needless: c.needless, Flows: []Flow{}, EffectiveKeys: effectiveKeys}
	p.Share = float64(p.Moved) / float64(c.keys)
	p.StdErr = stdErr(p.Share, effectiveKeys)

	after := fairShares(c.to.nodes)
	for i, lost := range fairShares(c.from.nodes) {
		if j := c.stays[i]; j >= 0 {
			lost = max(0, lost-after[j])
		}
		p.Least += lost
	}
	return p
}
