package compat

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/ring"
)

// Buraksezer is the Go library github.com/buraksezer/consistent v1.0.0, with xxhash
// as its Hasher. Check your go.mod: v1.0.0 moved most keys, and v0.10.0 needs BeforeV1.
//
// It has no weights. Rank is GetClosestN. Where the library panics for want of
// room for a partition, New returns [chash.ErrTooLarge].
type Buraksezer struct {
	PartitionCount    int     // up to 2^20; 0 means 271
	ReplicationFactor int     // points for each node; 0 means 20
	Load              float64 // 0 means 1.25
	BeforeV1          bool    // v0.9.0 or v0.10.0
}

var buraksezer = profile.Describe("buraksezer", (*Buraksezer).settings,
	family{Axes: axes{profile.Maybe("PartitionCount", "7"), profile.Maybe("version", "v0.10.0")}},
)

func (s *Buraksezer) settings(set *settings) {
	setting.OneOf(set, "version", &s.BeforeV1, map[string]bool{"v0.9.0": true, "v0.10.0": true, "v1.0.0": false})
	set.Count("PartitionCount", &s.PartitionCount)
	set.Count("ReplicationFactor", &s.ReplicationFactor)
	set.Number("Load", &s.Load)
}

// New implements [chash.Strategy].
func (s Buraksezer) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.UpTo(1<<20, "PartitionCount", &s.PartitionCount, 271)
	o.Count("ReplicationFactor", &s.ReplicationFactor, 20)
	o.Forbid(!(s.Load >= 0) || math.IsInf(s.Load, 1), fmt.Sprintf("Load is %v; want a number above 0", s.Load))
	s.Load = cmp.Or(s.Load, 1.25)
	b, err := o.Unweighted("buraksezer", nodes)
	if err := cmp.Or(err, profile.Fits(b, s.ReplicationFactor, ring.MaxWidePoints)); err != nil {
		return nil, err
	}
	owners, err := s.partitions(b)
	if err != nil {
		return nil, err
	}

	// GetClosestN does not follow the ring, but the hashes of the bare names.
	byHash := b.SortedBy(func(i, j int) int { return cmp.Compare(chash.XXHash(b.Name(i)), chash.XXHash(b.Name(j))) })
	places := make([]int, len(byHash))
	for place, node := range byHash {
		places[node] = place
	}
	p := profile.Table[uint64](owners)
	p.Order = func(dst []int, hash uint64, n int) []int {
		first := places[p.Owner(hash)]
		for step := range min(n, len(byHash)) {
			dst = append(dst, byHash[(first+step)%len(byHash)])
		}
		return dst
	}
	return profile.New(b, profile.Hashing(hashes.XXHash), p), nil
}

// partitions gives each in turn to the first node on the way round that has room.
func (s Buraksezer) partitions(b profile.Base) ([]int32, error) {
	points, mean := s.points(b), float64(s.PartitionCount)/float64(len(b.List))
	steps := len(points)
	if s.BeforeV1 {
		mean, steps = math.Floor(mean), steps-1
	}
	room := math.Ceil(mean * s.Load)
	errFull := fmt.Errorf("%w: buraksezer finds no room for %d partitions on %d nodes that take %v each; "+
		"raise PartitionCount or Load", chash.ErrTooLarge, s.PartitionCount, len(b.List), room)
	if room*float64(len(b.List)) < float64(s.PartitionCount) {
		return nil, errFull
	}

	owners, loads := make([]int32, s.PartitionCount), make([]float64, len(b.List))
	for partition := range owners {
		number := binary.LittleEndian.AppendUint64(nil, uint64(partition))
		start := points.Search(ring.Wide{High: chash.XXHash(string(number))})
		step := 0
		for step < steps && loads[points[(start+step)%len(points)].Node] >= room {
			step++
		}
		if step == steps {
			return nil, errFull
		}
		owners[partition] = points[(start+step)%len(points)].Node
		loads[owners[partition]]++
	}
	return owners, nil
}

// points keeps every claim on a shared point, but gives them all to the last node.
func (s Buraksezer) points(b profile.Base) ring.WidePoints {
	order, names, count := profile.LastFirst(b), profile.Names(b), profile.Each(s.ReplicationFactor)
	labels := profile.NumberFirst(order, names, ":", count)
	if s.BeforeV1 {
		labels = profile.Numbered(order, names, "", count)
	}
	points := profile.WidePoints(profile.Widened(hashes.XXHash), labels)
	for claims := range points.Runs() {
		for i := range claims {
			claims[i].Node = claims[0].Node
		}
	}
	return points
}
