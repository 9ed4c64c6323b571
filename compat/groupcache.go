package compat

import (
	"cmp"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/ring"
	"github.com/chash/chash/internal/setting"
)

// Groupcache is the HTTPPool of golang/groupcache. A node's name is the peer's
// base URL. It has no weights or failover.
type Groupcache struct {
	Replicas int // points for each node; 0 means 50
}

func (s *Groupcache) settings() []setting.Setting {
	return []setting.Setting{setting.Count("Replicas", &s.Replicas)}
}

// New implements [chash.Strategy].
func (s Groupcache) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.count("Replicas", &s.Replicas, 50)
	b, err := newUnweighted("groupcache", nodes)
	if err := cmp.Or(o.err, err, fits(b, s.Replicas)); err != nil {
		return nil, err
	}
	label := func(dst []byte, node, i int) []byte { return append(appendInt(dst, i), b.Name(node)...) }
	r := crc32Hasher.ring(ring.Labels{Order: lastFirst(b), Count: each(s.Replicas), Label: label})
	return &locator{base: b, hash: crc32Hasher, owner: r.Owner}, nil
}
