// Package zones spreads a rank over zones: first comes a round of each zone's first
// node, then one of each zone's second, and so on. Within a round the nodes keep
// their order. A node that is down is left out, but still uses up its zone's turn.
package zones

import "slices"

// Zones says which zone each node is in, and which nodes are down. It never changes.
type Zones struct {
	Of    []int32 // by node; the zones are numbered from 0, as first met
	Count int
	Down  []bool // by node
	Up    int    // how many nodes are not

	firsts    []place // by zone: where a Picker starts
	sums      []int   // by zone: the nodes that are up, added together
	roundEnds []int   // how many of them fit so many rounds, counted from 0
}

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
	next := &Zones{Of: z.Of, Count: z.Count, Down: down, firsts: make([]place, z.Count), sums: make([]int, z.Count)}
	for node, zone := range z.Of {
		if down[node] {
			continue
		}
		ahead := int(next.firsts[zone])
		if ahead == len(next.roundEnds) {
			next.roundEnds = append(next.roundEnds, 0)
		}
		next.roundEnds[ahead]++
		next.firsts[zone]++
		next.sums[zone] += node
	}
	for zone, size := range next.firsts {
		if size == 0 {
			next.firsts[zone] = never
		}
	}
	for i, size := range next.roundEnds {
		next.Up += size
		next.roundEnds[i] = next.Up
	}
	return next
}

// Healthy reports whether all nodes are up.
func (z *Zones) Healthy() bool { return z.Up == len(z.Of) }

// Rounds returns how many rounds it takes to list n nodes, if those that are down use up no turn.
func (z *Zones) Rounds(n int) int {
	last, _ := slices.BinarySearch(z.roundEnds, n)
	return last + 1
}

// Members returns the nodes of each zone that are up, and those that are down.
func (z *Zones) Members() (up, down [][]int32) {
	group := func(node int) int {
		if z.Down[node] {
			return z.Count + int(z.Of[node])
		}
		return int(z.Of[node])
	}
	sizes := make([]int, 2*z.Count)
	for node := range z.Of {
		sizes[group(node)]++
	}
	groups, room := make([][]int32, len(sizes)), make([]int32, len(z.Of))
	for g, size := range sizes {
		groups[g], room = room[:0:size], room[size:]
	}
	for node := range z.Of {
		g := group(node)
		groups[g] = append(groups[g], int32(node))
	}
	return groups[:z.Count], groups[z.Count:]
}
