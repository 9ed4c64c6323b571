package chash

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// Ring is the classic consistent hash, with any hash, point count and label.
// Each node gets points on a 32-bit circle, and a key belongs to the first
// point at or above its hash. The smaller name wins a shared point.
//
// Adding, removing or reweighting a node moves only that node's keys, and the
// order of the list is irrelevant. A lookup takes constant time, and a point
// 8 bytes, or 14 with few points a node or a poor hash. A node's share is
// off by about 1/√points: 8% at 160 points.
type Ring struct {
	Hash   Hash // of keys and labels; nil means XXHash
	Points int  // for each unit of weight; 0 means 160

	// Label returns the text that is hashed for point i of a node, counting
	// from 0. If nil, it is the name, a hyphen and i in decimal. Keep the two
	// apart, or point 11 of node "1" is also point 1 of node "11".
	Label func(name string, i int) string
}

// New implements [Strategy]. The ring may have 2^26 points.
func (s Ring) New(nodes []Node) (Locator, error) { return s.build("-", nodes, nil) }

// build puts sep between the name and the number of a default label.
func (s Ring) build(sep string, nodes []Node, old Locator) (Locator, error) {
	each, err := pointsEach(s.Points, 160)
	if err != nil {
		return nil, err
	}
	hash := s.Hash.or(hashes.XXHash)
	points := func(b base, order []int) ring.Points {
		labels := ring.Labels{Order: order, Count: b.PerWeight(each), Label: ring.Numbered(b.Name, sep)}
		if s.Label != nil {
			labels.Label = func(dst []byte, node, i int) []byte { return append(dst, s.Label(b.Name(node), i)...) }
		}
		return labels.Hashed(func(label string) uint32 { return uint32(hash(label)) })
	}
	return ringRule{hash: hash, each: each, points: points, hasLabel: s.Label != nil}.build(nodes, old)
}

// pointsEach checks an option called Points.
func pointsEach(option, fallback int) (int, error) {
	switch {
	case option < 0:
		return 0, fmt.Errorf("%w: Points is %d, below 0", ErrInvalidOption, option)
	case option > ring.MaxPoints:
		return 0, fmt.Errorf("%w: Points is %d, and all nodes may have %d", ErrTooLarge, option, ring.MaxPoints)
	}
	return cmp.Or(option, fallback), nil
}

// A ringRule is what sets Ring, Ketama and FNVRing apart.
type ringRule struct {
	hash Hash
	md5  bool // hash is MD5
	each int  // how many points a unit of weight has

	// points returns those of some nodes, in order of name. None may depend on another node.
	points func(b base, order []int) ring.Points

	hasLabel bool // points calls the user's function, which it may do only while the list changes
}

// build starts from old, unless that is nil or too many nodes have changed.
func (r ringRule) build(nodes []Node, old Locator) (Locator, error) {
	b, err := nodeset.New(nodes, ring.MaxPoints/r.each)
	if err != nil {
		return nil, err
	}
	l := &ringLocator{base: b, Circle: core.Circle{Hash: r.hash, Weights: b.List, MD5: r.md5}}
	if !r.hasLabel {
		l.PointsOf = func(nodes []int32) ring.Points {
			order := make([]int, len(nodes))
			for i, node := range nodes {
				order[i] = int(node)
			}
			slices.SortFunc(order, b.CompareNames)
			return r.points(b, order)
		}
	}
	if old, ok := old.(*ringLocator); ok {
		if change := b.Since(old.List); len(change.Joined) <= len(nodes)/8+1 {
			slices.SortFunc(change.Joined, b.CompareNames)
			l.Ring = *old.Ring.Updated(len(nodes), change.Kept, r.points(b, change.Joined), b.CompareNames)
			return l, nil
		}
	}
	l.Ring = *r.points(b, b.ByName()).Ring()
	return l, nil
}

type ringLocator struct {
	base
	core.Circle
}

func (l *ringLocator) Locate(key string) string { return l.Name(l.IndexHash(l.Hash(key))) }
func (l *ringLocator) Index(key string) int     { return l.IndexHash(l.Hash(key)) }
