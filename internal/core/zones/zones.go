// Package zones spreads a rank over zones: first comes each zone's first node, then
// each zone's second, and so on. Within such a round the nodes keep their order.
//
// So a node's place depends only on how many nodes of its own zone rank ahead of it,
// and a [Rule] says how those that are down count. A whole rank is costly, and a caller
// wants only the first few places. They are found like this:
//
//  1. A [Walk] shows the rank to a [Search], node by node. The search counts the nodes
//     that it has met in each zone, which gives each node's place, and keeps the best.
//  2. A zone is open while its next node could be among the best. Once no zone is open,
//     the search is done.
//  3. A thin zone has so little weight up that its next live node lies far down the
//     rank. If it is the only open zone, and more dead nodes cannot change the result,
//     the [Spreader] goes on with a walk over that zone's live nodes alone.
package zones

import (
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
)

// Zones says which zone each node is in, and which nodes are down. It never changes.
type Zones struct {
	Of    []int32 // by node; the zones are numbered from 0, as first met
	Count int
	Down  []bool  // by node
	Up    int     // how many nodes are not
	Live  []int32 // the zones that have one of those

	sizes     []count // by zone
	roundEnds []int   // how many live nodes fit in one round, in two, and so on
}

// A count is of some nodes of one zone.
type count struct{ live, dead int32 }

// New numbers the zones that are given for each node. All nodes are up.
func New[Name comparable](names []Name) *Zones {
	z, numbers := Zones{Of: make([]int32, len(names))}, make(map[Name]int32)
	for node, name := range names {
		if _, ok := numbers[name]; !ok {
			numbers[name] = int32(len(numbers))
		}
		z.Of[node] = numbers[name]
	}
	z.Count = len(numbers)
	return z.Without(make([]bool, len(names)))
}

// Without returns the same zones with just these nodes down.
func (z *Zones) Without(down []bool) *Zones {
	next := &Zones{Of: z.Of, Count: z.Count, Down: down, sizes: make([]count, z.Count)}
	next.Live = make([]int32, 0, z.Count)
	for node, zone := range z.Of {
		size := &next.sizes[zone]
		if down[node] {
			size.dead++
			continue
		}
		if size.live == 0 {
			next.Live = append(next.Live, zone)
		}
		if int(size.live) == len(next.roundEnds) {
			next.roundEnds = append(next.roundEnds, 0)
		}
		next.roundEnds[size.live]++
		size.live++
	}
	for round, size := range next.roundEnds {
		next.Up += size
		next.roundEnds[round] = next.Up
	}
	return next
}

// Healthy reports whether all nodes are up.
func (z *Zones) Healthy() bool { return z.Up == len(z.Of) }

// Depth returns the most nodes that one zone can have among the first n, if a rank has every node.
func (z *Zones) Depth(n int, rule Rule) int {
	if rule == Failover && !z.Healthy() {
		return n
	}
	last, _ := slices.BinarySearch(z.roundEnds, n)
	return last + 1
}

// Members returns the nodes of each zone that are up, and those that are down.
func (z *Zones) Members() (up, down [][]int32) {
	up, down = make([][]int32, z.Count), make([][]int32, z.Count)
	room := make([]int32, len(z.Of))
	for zone, size := range z.sizes {
		up[zone], room = room[:0:size.live], room[size.live:]
		down[zone], room = room[:0:size.dead], room[size.dead:]
	}
	for node, zone := range z.Of {
		if z.Down[node] {
			down[zone] = append(down[zone], int32(node))
		} else {
			up[zone] = append(up[zone], int32(node))
		}
	}
	return up, down
}

// Thin returns the live nodes of each thin zone. An even share of all weight is at least
// so many times theirs. For a single node, whose walk costs nothing to build, 3 times will do.
// Among many live zones none is thin, as only a long rank would leave just one of them open.
func (z *Zones) Thin(nodes nodeset.List, times int) (thin [][]int32) {
	const manyZones = 64
	share := nodes.TotalWeight() / z.Count
	most, mostAlone := share/times, share/min(times, 3)
	if mostAlone == 0 || len(z.Live) > manyZones {
		return nil
	}
	upIn := make([]int, z.Count)
	for node, zone := range z.Of {
		if !z.Down[node] {
			upIn[zone] += nodes.Weight(node)
		}
	}
	var up [][]int32
	for _, zone := range z.Live {
		if upIn[zone] <= most || upIn[zone] <= mostAlone && z.sizes[zone].live == 1 {
			if up == nil {
				up, _ = z.Members()
			}
			thin = append(thin, up[zone])
		}
	}
	return thin
}
