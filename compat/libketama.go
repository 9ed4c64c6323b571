package compat

import (
	"math"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
)

// Libketama is the original C library. A node's name is its address exactly as
// in the server file, and its weight is the memory column. It does not fail over.
type Libketama struct{}

var libketama = profile.Describe[Libketama]("libketama", nil)

// New implements [chash.Strategy].
func (Libketama) New(nodes []chash.Node) (chash.Locator, error) {
	b, err := new(options).Nodes(nodes, math.MaxInt)
	if err != nil {
		return nil, err
	}
	// Unlike libmemcached, it rounds only once after the division.
	total, n := float32(b.TotalWeight()), float64(len(nodes))
	count := func(node int) int {
		share := float32(float32(b.Weight(node)) / total)
		return int(float32(float64(share) * 40 * n))
	}
	points := profile.Numbered(b.InOrder(), profile.Names(b), "-", count).Digested(4)
	return profile.New(b, profile.MD5.OfPart(beforeNUL), profile.Ceiling(points)), nil
}

func beforeNUL(key string) string {
	if i := strings.IndexByte(key, 0); i >= 0 {
		return key[:i]
	}
	return key
}
