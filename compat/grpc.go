package compat

import (
	"math"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
)

// GRPC is the ring_hash balancer of grpc-go 1.85. A node's name is its hash key if
// it has one, and otherwise its first address as the resolver gives it. The key is
// the value of the header. Rank is the order in which it skips endpoints that are down.
//
// Every node's points depend on all the weights, and a light node may have none.
// Products are rounded as on amd64; on arm64, grpc-go may build another ring.
type GRPC struct {
	MinRingSize int // 0 means 1,024
	MaxRingSize int // 0 means 4,096, or 2^23 with XDS
	RingSizeCap int // GRPC_RING_HASH_CAP, which lowers both sizes; 0 means 4,096

	// XDS says that the endpoints come from an xDS server, in one locality. List
	// only those that it calls healthy.
	XDS bool
}

var grpc = profile.Describe("grpc", (*GRPC).settings,
	family{Axes: axes{profile.Maybe("xds", "true").AsMinor()}},
)

func (s *GRPC) settings(set *settings) {
	set.Size("minRingSize", &s.MinRingSize)
	set.Size("maxRingSize", &s.MaxRingSize)
	set.Count("GRPC_RING_HASH_CAP", &s.RingSizeCap)
	set.Bool("xds", &s.XDS)
}

// New implements [chash.Strategy].
func (s GRPC) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.UpTo(envoyMaxRing, "MinRingSize", &s.MinRingSize, 1024)
	o.UpTo(envoyMaxRing, "MaxRingSize", &s.MaxRingSize, map[bool]int{true: envoyMaxRing, false: 4096}[s.XDS])
	o.UpTo(envoyMaxRing, "RingSizeCap", &s.RingSizeCap, 4096)
	o.Ordered("MinRingSize", s.MinRingSize, "MaxRingSize", s.MaxRingSize)
	b, err := o.Nodes(nodes, min(math.MaxUint32, math.MaxInt))
	if err != nil {
		return nil, err
	}
	total := uint64(b.TotalWeight())
	weight := func(node int) float64 {
		if s.XDS { // a fraction of 2^31
			return float64(max(uint64(b.Weight(node))<<31/total, 1))
		}
		return float64(b.Weight(node))
	}
	order := b.ByName()
	count := profile.RunningCounts(order, weight, min(s.MinRingSize, s.RingSizeCap), min(s.MaxRingSize, s.RingSizeCap))
	return envoyRing(b, order, count, hashes.XXHash), nil
}
