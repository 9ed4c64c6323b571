package chash

import (
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// Ketama is the MD5 ring of the memcached world. A node gets the four
// little-endian words of the MD5 of "name-i" as points, for i below 40 × weight.
//
// It keeps the promises of [Ring]. MD5 makes a single lookup about ten times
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
	b, err := nodeset.New(nodes, ring.MaxPoints/(digests*words))
	if err != nil {
		return nil, err
	}
	l := newRingLocator(b, s.Hash.or(MD5), old, func(order []int) ring.Points {
		return ring.Labels{Order: order, Count: b.PerWeight(digests), Label: ring.Numbered(b.Name, "-")}.Digested(words)
	})
	l.md5 = s.Hash == nil
	return l, nil
}
