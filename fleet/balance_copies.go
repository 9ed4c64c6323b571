package fleet

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/copies"
	"github.com/chash/chash/internal/core/nodeset"
)

// fairCopies returns the share of the keys of which each node has a copy, in a perfectly
// even placement of so many copies. That is the one that [chash.AssignCopies] aims for.
func fairCopies(nodes []chash.Node, count int, zone func(name string) string) []float64 {
	scale := 1
	if _, err := nodeset.Positions(nodes); err != nil { // a user's locator may allow more weight than an int holds
		scale = len(nodes)
	}
	list, zoneOf := make(nodeset.List, len(nodes)), make([]string, len(nodes))
	for i, n := range nodes {
		list[i].Name, list[i].Weight, zoneOf[i] = n.Name, n.Weight/scale, zone(n.Name)
	}
	fair := make([]float64, len(nodes))
	for i, share := range copies.FairShares(list, zoneOf, min(count, len(nodes))) {
		fair[i] = float64(share.Num) / float64(share.Den)
	}
	return fair
}
