// Package quota shares out items so that each node ends within its bounds.
package quota

import (
	"math/big"
	"strconv"

	"github.com/chash/chash/internal/core/nodeset"
)

// A Quota hands out places for some items, so that each node ends within its bounds.
type Quota struct {
	owed  []int // how many more items a node must get
	extra []int // and how many it may get beyond those
	spare int   // how many items no node is owed
}

// New bounds each node by ⌊fair / factor⌋ and ⌈fair × factor⌉, exactly. It
// reads the factor as a decimal number, so that 1.1 × 50 is 55 and not a shade more.
func New(nodes nodeset.List, items int, factor float64) *Quota {
	f, _ := new(big.Rat).SetString(strconv.FormatFloat(min(factor, 0x1p64), 'g', -1, 64))
	q := &Quota{owed: make([]int, len(nodes)), extra: make([]int, len(nodes)), spare: items}
	perWeight := big.NewRat(int64(items), int64(nodes.TotalWeight()))
	low, high := new(big.Rat).Quo(perWeight, f), new(big.Rat).Mul(perWeight, f)
	var least, most, weight big.Int
	for i := range nodes {
		weight.SetInt64(int64(nodes.Weight(i)))
		least.Quo(least.Mul(&weight, low.Num()), low.Denom())
		most.Div(most.Mul(weight.Neg(&weight), high.Num()), high.Denom()) // Div rounds down
		q.owed[i], q.extra[i] = int(least.Int64()), items
		if most.IsInt64() && most.Int64() > -int64(items) {
			q.extra[i] = int(-most.Int64())
		}
		q.extra[i] -= q.owed[i]
		q.spare -= q.owed[i]
	}
	return q
}

func (q *Quota) hasRoom(node int) bool { return q.owed[node] > 0 || q.extra[node] > 0 && q.spare > 0 }

// Take gives node an item if it has room. Above its lower bound, that is only
// while enough items are left for the lower bound of every other node.
func (q *Quota) Take(node int) bool {
	if uint(node) >= uint(len(q.owed)) || !q.hasRoom(node) {
		return false
	}
	if q.owed[node] > 0 {
		q.owed[node]--
	} else {
		q.extra[node]--
		q.spare--
	}
	return true
}

// Full returns for each node whether it has no room.
func (q *Quota) Full() []bool {
	full := make([]bool, len(q.owed))
	for node := range full {
		full[node] = !q.hasRoom(node)
	}
	return full
}
