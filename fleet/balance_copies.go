package fleet

import (
	"math"

	"github.com/chash/chash"
)

// fairCopies returns the share of the keys of which each node has a copy, in a
// perfectly even placement. That follows the weights as far as two rules let it: a
// node holds a key at most once, and a key's copies are spread evenly over the zones.
func fairCopies(nodes []chash.Node, copies int, zone func(name string) string) []float64 {
	var members [][]int // of each zone
	numbers := make(map[string]int)
	for i, n := range nodes {
		name := zone(n.Name)
		if _, ok := numbers[name]; !ok {
			numbers[name], members = len(members), append(members, nil)
		}
		members[numbers[name]] = append(members[numbers[name]], i)
	}

	rounds := wholeRounds(members, copies)
	zones, within := make([]claim, len(members)), make([][]claim, len(members))
	for z, list := range members {
		zones[z] = claim{least: float64(min(len(list), rounds)), most: float64(min(len(list), rounds+1))}
		for _, i := range list {
			weight := float64(max(nodes[i].Weight, 1))
			zones[z].weight += weight
			within[z] = append(within[z], claim{weight: weight, most: 1})
		}
	}

	fair := make([]float64, len(nodes))
	for z, ofZone := range divide(float64(copies), zones) {
		for k, part := range divide(ofZone, within[z]) {
			fair[members[z][k]] = part
		}
	}
	return fair
}

// wholeRounds returns how often every zone that has a node left can be given a copy.
func wholeRounds(members [][]int, copies int) (rounds int) {
	for {
		open := 0
		for _, list := range members {
			if len(list) > rounds {
				open++
			}
		}
		if open == 0 || open > copies {
			return rounds
		}
		copies -= open
		rounds++
	}
}

// A claim is to a part of some total: by weight, but within bounds.
type claim struct{ weight, least, most float64 }

// divide returns each claim's part. It finds by bisection what a unit of weight gets.
func divide(total float64, claims []claim) []float64 {
	parts := make([]float64, len(claims))
	low, high := -128.0, 64.0 // powers of two, as weights can be of any size
	for range 64 {
		middle := (low + high) / 2
		unit := math.Exp2(middle)
		for i, c := range claims {
			parts[i] = max(c.least, min(c.most, c.weight*unit))
		}
		if sum(parts) < total {
			low = middle
		} else {
			high = middle
		}
	}
	return parts
}

func sum[T int | float64](values []T) (total T) {
	for _, v := range values {
		total += v
	}
	return total
}
