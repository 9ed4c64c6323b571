package chash

import "github.com/chash/chash/internal/core/ring"

// Ketama is the MD5 ring of the memcached world. A node gets the four
// little-endian words of the MD5 of "name-i" as points, for i below 40 × weight.
//
// It keeps the promises of [Ring]. MD5 makes a single lookup several times
// slower; [IndexAll] wins most of that back.
//
// Real clients differ in their labels, weights and ties. To share a fleet with
// one, use its profile in package [github.com/chash/chash/compat].
type Ketama struct {
	Hash Hash // of keys only; nil means MD5, and lets IndexAll hash in batches
}

// New implements [Strategy]. The ring may have 2^26 points.
func (s Ketama) New(nodes []Node) (Locator, error) { return s.build(nodes, nil) }

func (s Ketama) build(nodes []Node, old Locator) (Locator, error) {
	const digests, words = 40, 4
	points := func(b base, order []int) ring.Points {
		return ring.Labels{Order: order, Count: b.PerWeight(digests), Label: ring.Numbered(b.Name, "-")}.Digested(words)
	}
	rule := ringRule{hash: s.Hash.or(MD5), md5: s.Hash == nil, each: digests * words, points: points}
	return rule.build(nodes, old)
}
