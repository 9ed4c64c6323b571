package reference

import (
	"cmp"
	"crypto/md5"
	"encoding/binary"
	"fmt"
	"slices"
)

// A Point is one of a node's places on a ring.
type Point struct {
	Value uint32
	Node  int
}

// A Circle is all the points of a ring, in order of value and then of name.
type Circle []Point

// Ring has so many points for each unit of weight, labelled "name-i".
func Ring(nodes []Node, hash Hash, points int) Circle {
	return newCircle(nodes, points, func(name string, i int) uint32 {
		return uint32(hash(fmt.Sprintf("%s-%d", name, i)))
	})
}

// FNVRing has 250 points for each unit of weight, labelled "name-nodei".
func FNVRing(nodes []Node, hash Hash) Circle {
	return newCircle(nodes, 250, func(name string, i int) uint32 {
		return uint32(hash(fmt.Sprintf("%s-node%d", name, i)))
	})
}

// Ketama has 160 points for each unit of weight, four from each digest.
func Ketama(nodes []Node) Circle {
	return newCircle(nodes, 160, func(name string, i int) uint32 {
		digest := md5.Sum(fmt.Appendf(nil, "%s-%d", name, i/4))
		return binary.LittleEndian.Uint32(digest[4*(i%4):])
	})
}

func newCircle(nodes []Node, points int, value func(name string, i int) uint32) Circle {
	var c Circle
	for node, n := range nodes {
		for i := range points * n.Weight {
			c = append(c, Point{value(n.Name, i), node})
		}
	}
	slices.SortFunc(c, func(a, b Point) int {
		return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(nodes[a.Node].Name, nodes[b.Node].Name))
	})
	return c
}

// Start returns the position of the first point at or above the low half of h, or 0 if there is none.
func (c Circle) Start(h uint64) int {
	for i, p := range c {
		if p.Value >= uint32(h) {
			return i
		}
	}
	return 0
}

// Rank is the ring's [Ranker]. It goes once round, and lists each node when it first meets it.
func (c Circle) Rank(h uint64) (rank []int) {
	start := c.Start(h)
	for i := range c {
		node := c[(start+i)%len(c)].Node
		if !slices.Contains(rank, node) {
			rank = append(rank, node)
		}
	}
	return rank
}
