package fleet

import (
	"iter"
	"math"

	"github.com/chash/chash"
)

// A Balance says how evenly a locator spreads some keys. A node's load is its
// share of the keys over its share of the weight, so a fair load is 1.
type Balance struct {
	Keys          int     `json:"keys"`
	PeakToAverage float64 `json:"peak_to_average"` // the highest load
	StdDev        float64 `json:"std_dev"`         // the root mean square of load - 1
	Noise         float64 `json:"noise"`           // the StdDev that chance gives a perfect placement of so many keys
	Nodes         []Share `json:"nodes"`           // in the locator's order

	// EffectiveKeys is how many distinct keys would make as good a sample. Repeats
	// make it less than Keys. Noise and the standard errors follow from it.
	EffectiveKeys int `json:"effective_keys"`
}

// A Share is one node's part of the keys.
type Share struct {
	Node   string  `json:"node"`
	Keys   int     `json:"keys"`
	Share  float64 `json:"share"`   // from 0 to 1
	StdErr float64 `json:"std_err"` // of Share, if the keys are a random sample
	Fair   float64 `json:"fair"`    // the node's share of the weight
}

// Measure returns the balance of l on the keys, or [ErrNoKeys]. A key that is
// repeated counts each time, so a log of requests gives the balance of traffic.
func Measure(l chash.Locator, keys iter.Seq[string]) (Balance, error) {
	if l == nil {
		return Balance{}, errNilLocator
	}
	t := newTally(newPlacer(l))
	effectiveKeys, err := feed(keys, []*placer{t.placer}, t.add)
	if err != nil {
		return Balance{}, err
	}
	return t.balance(effectiveKeys), nil
}

// A tally counts the keys of each node.
type tally struct {
	*placer
	counts []int
	keys   int
}

func newTally(p *placer) *tally { return &tally{placer: p, counts: make([]int, len(p.nodes))} }

// add counts a batch that has been placed.
func (t *tally) add(keys []string) {
	for _, owner := range t.owners {
		t.counts[owner]++
	}
	t.keys += len(keys)
}

func (t *tally) balance(effectiveKeys int) Balance {
	b, nodes := Balance{Keys: t.keys, EffectiveKeys: effectiveKeys}, t.nodes
	var squares, noise float64
	for i, fair := range fairShares(nodes) {
		share := float64(t.counts[i]) / float64(t.keys)
		b.Nodes = append(b.Nodes, Share{nodes[i].Name, t.counts[i], share, stdErr(share, effectiveKeys), fair})
		b.PeakToAverage = max(b.PeakToAverage, share/fair)
		squares += square(share/fair - 1)
		noise += square(stdErr(fair, effectiveKeys) / fair)
	}
	b.StdDev, b.Noise = math.Sqrt(squares/float64(len(nodes))), math.Sqrt(noise/float64(len(nodes)))
	return b
}

func square(x float64) float64 { return x * x }

func totalWeight(nodes []chash.Node) (total float64) {
	for _, n := range nodes {
		total += float64(max(n.Weight, 1))
	}
	return total
}

func fairShares(nodes []chash.Node) []float64 {
	shares, total := make([]float64, len(nodes)), totalWeight(nodes)
	for i, n := range nodes {
		shares[i] = float64(max(n.Weight, 1)) / total
	}
	return shares
}

// positions maps each node's name to its position.
func positions(nodes []chash.Node) map[string]int {
	byName := make(map[string]int, len(nodes))
	for i, n := range nodes {
		byName[n.Name] = i
	}
	return byName
}
