package copies

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/quota"
)

// fairShares returns the part of all items that each node should hold. The shares go
// by weight, as far as the limits of nodes and zones allow.
func fairShares(nodes nodeset.List, z *zones) []quota.Share {
	shares := make([]quota.Share, len(nodes))
	free, copies := slices.Clone(z.members), z.copies // the zones that are not yet at a limit, and what they hold
	for {
		pour(shares, nodes, slices.Concat(free...), copies)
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
			pour(shares, nodes, slices.Clone(free[zone]), held)
			free[zone], copies = nil, copies-held
		}
	}
}

// pour shares out the copies of an item among some nodes by weight, but gives none
// more than one. It reorders them.
func pour(shares []quota.Share, nodes nodeset.List, some []int, copies int) {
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

func sum(shares []quota.Share, nodes []int) *big.Rat {
	total := new(big.Rat)
	for _, node := range nodes {
		total.Add(total, big.NewRat(shares[node].Num, shares[node].Den))
	}
	return total
}

func whole(n int) *big.Rat { return big.NewRat(int64(n), 1) }
