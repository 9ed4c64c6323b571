package chash

import (
	"cmp"
	"fmt"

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
func (s Ring) New(nodes []Node) (Locator, error) { return s.build(nodes, nil) }

func (s Ring) build(nodes []Node, old Locator) (Locator, error) { return s.labelled("-", nodes, old) }

// labelled puts sep between the name and the number of a default label.
func (s Ring) labelled(sep string, nodes []Node, old Locator) (Locator, error) {
	points := cmp.Or(s.Points, 160)
	if points < 0 {
		return nil, fmt.Errorf("%w: Points is %d, below 0", ErrInvalidOption, points)
	}
	if points > ring.MaxPoints {
		return nil, fmt.Errorf("%w: Points is %d, and a ring holds %d", ErrTooLarge, points, ring.MaxPoints)
	}
	b, err := nodeset.New(nodes, ring.MaxPoints/points)
	if err != nil {
		return nil, err
	}
	label, hash := ring.Numbered(b.Name, sep), s.Hash.or(hashes.XXHash)
	if s.Label != nil {
		label = func(dst []byte, node, i int) []byte { return append(dst, s.Label(b.Name(node), i)...) }
	}
	return newRingLocator(b, hash, old, func(order []int) ring.Points {
		labels := ring.Labels{Order: order, Count: b.PerWeight(points), Label: label}
		return labels.Hashed(func(label string) uint32 { return uint32(hash(label)) })
	}), nil
}
