package chash

import (
	"github.com/chash/chash/internal/md5batch"
	"github.com/chash/chash/internal/nodeset"
	"github.com/chash/chash/internal/ring"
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
func (s Ketama) New(nodes []Node) (Locator, error) {
	const digests, words = 40, 4
	b, err := nodeset.New(nodes, ring.MaxPoints/(digests*words))
	if err != nil {
		return nil, err
	}
	l := ringLocator{b, s.Hash.or(MD5), ringLabels(b, digests, "-").Digested(words)}
	if s.Hash != nil {
		return &l, nil
	}
	return &ketamaLocator{l}, nil
}

type ketamaLocator struct{ ringLocator }

func (l *ketamaLocator) IndexAll(dst []int, keys []string) []int {
	return md5batch.Place(dst, keys, nil, l.ring.Owner)
}
