package fleet

import (
	"maps"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
)

const (
	fewKeys  = 48 // are enough to drop a candidate
	fewNodes = 64 // are so quick to place that no candidate is dropped
)

// ruledOut reports whether a trial is far off, without building its whole ring.
//
// Where a node's points follow from its own name and weight, it keeps its keys when
// others leave. So a ring of the first keys' nodes must still give those keys to them.
func (e *evidence) ruledOut(t *trial, s chash.Strategy) bool {
	ownPoints := t.family.MaxWeight == profile.WeightCostsPoints && !t.family.ByPosition
	if !ownPoints || len(e.nodes) <= 2*fewNodes || len(e.keys) < fewKeys {
		return false
	}
	some := e.someNodes()
	half := some[:len(some)/2]
	ofSome, err := s.New(some)
	if err != nil {
		return false
	}
	ofHalf, err := s.New(half)
	if err != nil {
		return false
	}
	for _, r := range e.readings {
		keys, agreed := r.keys[:fewKeys], 0
		for i, key := range keys {
			if ofSome.Locate(key) == e.nodes[e.owners[i]].Name {
				agreed++
			}
		}
		if 6*agreed >= fewKeys || !keepsKeys(ofSome, ofHalf, len(half), keys) {
			return false
		}
	}
	return true
}

// someNodes returns, in order, the nodes of the first keys and enough others to make fewNodes.
func (e *evidence) someNodes() (nodes []chash.Node) {
	chosen := make(map[int]bool)
	for _, owner := range e.owners[:fewKeys] {
		chosen[owner] = true
	}
	for node := 0; len(chosen) < fewNodes; node++ {
		chosen[node] = true
	}
	for _, node := range slices.Sorted(maps.Keys(chosen)) {
		nodes = append(nodes, e.nodes[node])
	}
	return nodes
}

// keepsKeys reports whether the first so many nodes keep their keys once the rest have
// left, and several show it. They may not if a poor hash gives a point many claims.
func keepsKeys(before, after chash.Locator, staying int, keys []string) bool {
	const several = 8
	shown := make(map[int]bool)
	for _, key := range keys {
		owner := before.Index(key)
		if owner >= staying {
			continue
		}
		if after.Index(key) != owner {
			return false
		}
		shown[owner] = true
	}
	return len(shown) >= several
}
