package chash

import (
	"fmt"
	"math"

	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/quota"
)

// Assign shares out a known set of items, such as partitions or tenants, and
// returns each one's position in l.Nodes().
//
// With fair = a node's share of the weight × len(items), the node gets from
// ⌊fair / factor⌋ to ⌈fair × factor⌉ items. A factor of 1 is as even as can be;
// with several items a node, 1.25 moves fewer when the nodes change. Each item goes
// to the first node in its rank that has room, after every item has tried its owner.
//
// The answer is a placement like any other: it is the same in every process and
// release, and depends neither on the order of the items nor on an earlier answer.
// spec/README.md defines it.
//
// The factor must be finite and at least 1, and there may be 2^26 items, all distinct.
func Assign(l Locator, items []string, factor float64) ([]int, error) {
	nodes, err := checkAssignment(l, factor)
	if err != nil {
		return nil, err
	}
	order, err := quota.InOrder(items)
	if err != nil {
		return nil, err
	}

	bounds := quota.NewBounds(quota.ByWeight(nodes.List), int64(len(items)), factor)
	q := quota.New(bounds, make([]int64, len(nodes.List)), len(items))
	owners := IndexAll(l, make([]int, 0, len(items)), items)
	var left []int
	for _, item := range order {
		if !q.Take(owners[item.Node]) {
			left = append(left, int(item.Node))
		}
	}
	left = q.PlaceByRank(l, items, left, owners)
	if len(left) > 0 { // their ranks ended early
		everyNode, err := Rendezvous{}.New(nodes.Nodes())
		if err != nil {
			return nil, err
		}
		q.PlaceByRank(everyNode, items, left, owners)
	}
	return owners, nil
}

// checkAssignment returns the nodes of l, or what is wrong with it or with the factor.
func checkAssignment(l Locator, factor float64) (base, error) {
	if l == nil {
		return base{}, fmt.Errorf("%w: the locator is nil", ErrInvalidOption)
	}
	if err := checkFactor(factor); err != nil {
		return base{}, err
	}
	return nodeset.New(l.Nodes(), math.MaxInt)
}

func checkFactor(factor float64) error {
	if !(factor >= 1) || math.IsInf(factor, 1) {
		return fmt.Errorf("%w: the load factor is %v, and must be finite and at least 1", ErrInvalidOption, factor)
	}
	return nil
}
