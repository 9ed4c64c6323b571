package copies

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/quota"
)

// FairShares returns the part of all items that each node should hold, for at most one copy
// a node. The shares go by weight, as far as the limits of nodes and zones allow.
func FairShares(nodes nodeset.List, zoneOf []string, copies int) []quota.Share {
	return newZoning(nodes, zoneOf, copies).fairShares(nodes)
}

func (z *zoning) fairShares(nodes nodeset.List) []quota.Share {
	shares := make([]quota.Share, len(nodes))
	free, copies := slices.Clone(z.members), z.copies // the zones that are not yet at a limit, and what they hold
	for {
		shareByWeight(shares, nodes, slices.Concat(free...), copies)
		var over, under []int
		var surplus big.Rat // what must leave the zones that are over, less what must enter those that are under
		for zone, members := range free {
			held, least, most := sum(shares, members), min(z.rounds-1, len(members)), z.rounds
			switch {
			case held.Cmp(whole(most)) > 0:
				over = append(over, zone)
				surplus.Add(&surplus, held.Sub(held, whole(most)))
			case held.Cmp(whole(least)) < 0:
				under = append(under, zone)
				surplus.Add(&surplus, held.Sub(held, whole(least)))
			}
		}
		if len(over)+len(under) == 0 {
			return shares
		}

		// With a surplus, the free shares can only grow, so a zone that is over its limit
		// ends at it. Without one they can only shrink, which settles those that are under.
		settled, limit := over, z.rounds
		if surplus.Sign() <= 0 {
			settled, limit = under, z.rounds-1
		}
		for _, zone := range settled {
			held := min(limit, len(free[zone]))
			shareByWeight(shares, nodes, slices.Clone(free[zone]), held)
			free[zone], copies = nil, copies-held
		}
	}
}

// shareByWeight shares out the copies of an item among some nodes, but gives none
// more than one. It reorders them.
func shareByWeight(shares []quota.Share, nodes nodeset.List, some []int, copies int) {
	slices.SortFunc(some, func(a, b int) int { return cmp.Compare(nodes.Weight(b), nodes.Weight(a)) })
	total := 0
	for _, node := range some {
		total += nodes.Weight(node)
	}
	for _, node := range some {
		weight := nodes.Weight(node)
		if copies > 0 && weight > total/copies {
			shares[node] = quota.Share{Num: 1, Den: 1}
			total, copies = total-weight, copies-1
		} else {
			shares[node] = quota.Share{Num: int64(weight * copies), Den: int64(total)}
		}
	}
}

// sum adds shares from one call of shareByWeight, whose fractions have one denominator.
func sum(shares []quota.Share, nodes []int) *big.Rat {
	ones, num, den := 0, new(big.Int), int64(1)
	for _, node := range nodes {
		if s := shares[node]; s.Num == s.Den {
			ones++
		} else {
			num, den = num.Add(num, big.NewInt(s.Num)), s.Den
		}
	}
	total := new(big.Rat).SetFrac(num, big.NewInt(den))
	return total.Add(total, whole(ones))
}

func whole(n int) *big.Rat { return big.NewRat(int64(n), 1) }
