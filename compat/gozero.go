package compat

import (
	"cmp"
	"math"
	"slices"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/ring"
)

// GoZero is the ConsistentHash of zeromicro/go-zero v1.10.3, and so its cache and
// kv stores, in which a node's name is its Host. It does not fail over.
//
// A weight is a percentage, and an ordinary node has 100; more is no different.
// So that [chash.Nodes] works, a list with no weight above 1 has 100 for each node.
// In a [chash.Cluster] whose weights may change, give every weight and set LiteralWeights,
// or else the first weight above 1 drops the other nodes to 1%. Leave out a node of
// weight 0, which the library gives no keys.
type GoZero struct {
	Replicas       int  // points for a weight of 100; 0, or less than 100, means 100
	LiteralWeights bool // a list of weights of 1 does mean 1% each
}

var goZero = profile.Describe("go-zero", (*GoZero).settings,
	family{Axes: axes{profile.Maybe("literal_weights", "true").AsMinor()}},
)

func (s *GoZero) settings(set *settings) {
	set.Size("replicas", &s.Replicas)
	set.Bool("literal_weights", &s.LiteralWeights)
}

var goZeroHash = profile.Widened(chash.Murmur3)

// New implements [chash.Strategy].
func (s GoZero) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Count("Replicas", &s.Replicas, 100)
	b, err := o.Nodes(nodes, math.MaxInt)
	if err := cmp.Or(err, profile.Fits(b, max(s.Replicas, 100), ring.MaxWidePoints)); err != nil {
		return nil, err
	}
	percent := func(node int) int { return min(b.Weight(node), 100) }
	if !s.LiteralWeights && b.TotalWeight() == len(nodes) {
		percent = profile.Each(100)
	}
	count := func(node int) int { return max(s.Replicas, 100) * percent(node) / 100 }
	points := profile.WidePoints(goZeroHash, profile.Numbered(b.InOrder(), profile.Names(b), "", count))

	var shared []ring.WidePoints
	for claims := range points.Runs() {
		if len(claims) > 1 {
			shared = append(shared, slices.Clone(claims))
			claims[0].Node = int32(len(nodes) + len(shared) - 1)
		}
	}
	l := profile.New(b, goZeroHash, profile.WideCeiling(points))
	if shared == nil {
		return l, nil
	}
	return &goZeroLocator{b, l, shared}, nil
}

// A goZeroLocator splits the keys of a shared point, by a second hash. Those are
// common, as point 10 of "node1" is point 0 of "node11".
type goZeroLocator struct {
	profile.Base
	ring   *profile.Locator[ring.Wide] // gives len(List)+i for shared[i]
	shared []ring.WidePoints
}

func (l *goZeroLocator) settle(owner int, key string) int {
	if owner < len(l.List) {
		return owner
	}
	claims := l.shared[owner-len(l.List)]
	hash := goZeroHash.SumOf(func(dst []byte) []byte { return append(append(dst, "16777619:"...), key...) })
	return int(claims[hash.High%uint64(len(claims))].Node)
}

func (l *goZeroLocator) Locate(key string) string { return l.Name(l.Index(key)) }
func (l *goZeroLocator) Index(key string) int     { return l.settle(l.ring.Index(key), key) }

func (l *goZeroLocator) IndexAll(dst []int, keys []string) []int {
	dst = l.ring.IndexAll(dst, keys)
	owners := dst[len(dst)-len(keys):]
	for i, key := range keys {
		owners[i] = l.settle(owners[i], key)
	}
	return dst
}

func (l *goZeroLocator) Rank(dst []int, key string, n int) []int {
	if n <= 0 {
		return dst
	}
	return append(dst, l.Index(key))
}
