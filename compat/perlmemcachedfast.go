package compat

import (
	"fmt"
	"math"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// PerlMemcachedFast is Perl's Cache::Memcached::Fast 0.28. A node's name is its
// address exactly as typed. It does not fail over.
type PerlMemcachedFast struct {
	KetamaPoints int // a ring's points for a weight of 1; 0 means no ring, but modulo

	// Namespace is hashed in front of each key if HashNamespace is set. Either
	// way, look keys up without it.
	Namespace     string
	HashNamespace bool

	// WeightScale divides each node's weight, to give the client's fractions: with
	// 10, a weight of 25 is its 2.5. 0 means 1.
	WeightScale int

	_ struct{}
}

var perlMemcachedFast = profile.Describe("perl-memcached-fast", (*PerlMemcachedFast).settings,
	family{ByPosition: true},
	// A ring has no default size. These are the manual's and nginx's.
	family{MaxWeight: profile.WeightCostsPoints, Axes: axes{profile.Is("ketama_points", "150", "160")}},
)

func (s *PerlMemcachedFast) settings(set *settings) {
	set.Size("ketama_points", &s.KetamaPoints)
	set.Text("namespace", &s.Namespace)
	set.Bool("hash_namespace", &s.HashNamespace)
	set.Count("weight_scale", &s.WeightScale)
}

// New implements [chash.Strategy].
func (s PerlMemcachedFast) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Count("KetamaPoints", &s.KetamaPoints, 0)
	o.UpTo(math.MaxInt32, "WeightScale", &s.WeightScale, 1)
	b, err := o.Nodes(nodes, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	var start uint32
	if s.HashNamespace {
		start = hashes.CRC32(s.Namespace)
	}
	hash := func(key string) uint32 { return hashes.Bits15(hashes.CRC32After(start, key)) }
	place := s.modulo
	if s.KetamaPoints > 0 {
		hash, place = func(key string) uint32 { return hashes.CRC32After(start, key) }, s.ketama
	}
	placement, err := place(b)
	if err != nil {
		return nil, err
	}
	return profile.New(b, profile.Hashing(hash), placement), nil
}

func (s PerlMemcachedFast) weight(b profile.Base, node int) float64 {
	return float64(b.Weight(node)) / float64(s.WeightScale)
}

// modulo shares out the 32-bit numbers by weight, and spaces one slot for each unit
// of weight over them. Every node that joins squeezes the others, with rounding.
func (s PerlMemcachedFast) modulo(b profile.Base) (p profile.Placement[uint32], err error) {
	if len(b.List) > crc15Values { // and the squeezing takes quadratic time
		return p, fmt.Errorf("%w: %d nodes, and the client's hash has %d values",
			chash.ErrTooLarge, len(b.List), crc15Values)
	}
	var bounds []float64
	total := 0.0
	for node := range b.List {
		total += s.weight(b, node)
		share := s.weight(b, node) / total
		for i, bound := range bounds {
			bounds[i] = math.Floor(bound - float64(bound*share)) // the conversion forbids a fused multiply-add
		}
		bounds = append(bounds, math.MaxUint32)
	}
	if total < 0.5 {
		return p, fmt.Errorf("%w: the weights add up to %g, and the client needs 0.5", chash.ErrInvalidWeight, total)
	}

	owners, node := make([]int32, int(min(total+0.5, crc15Values))), 0
	for slot := range owners {
		place := math.Floor(float64(float64(slot)/total*math.MaxUint32)+0.5) + 1
		for bounds[node] < place {
			node++
		}
		owners[slot] = int32(node)
	}
	return profile.Table[uint32](owners), nil
}

func (s PerlMemcachedFast) ketama(b profile.Base) (p profile.Placement[uint32], err error) {
	points := func(node int) float64 { return math.Floor(float64(float64(s.KetamaPoints)*s.weight(b, node)) + 0.5) }
	total := 0.0
	for node := range b.List {
		total += points(node)
	}
	switch {
	case total == 0:
		return p, fmt.Errorf("%w: the weights are so small that the ring has no points", chash.ErrInvalidWeight)
	case total > ring.MaxPoints:
		return p, fmt.Errorf("%w: %.0f points, and a ring holds %d", chash.ErrTooLarge, total, ring.MaxPoints)
	}
	return profile.Ceiling(profile.Chained(b, perlLabelName, func(node int) int { return int(points(node)) })), nil
}

// perlLabelName joins the host and the port, which a socket lacks, with a zero byte.
func perlLabelName(address string) string {
	if i := strings.LastIndexByte(address, ':'); i >= 0 {
		return address[:i] + "\x00" + address[i+1:]
	}
	return address + "\x00"
}
