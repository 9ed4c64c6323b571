// Package quota shares out items so that each node ends within its bounds.
package quota

import (
	"math/big"
	"strconv"

	"github.com/chash/chash/internal/core/nodeset"
)

// A Share is the part of all items that is fair for a node: Num / Den, from 0 to 1.
type Share struct{ Num, Den int64 }

// ByWeight returns each node's share of the weight.
func ByWeight(nodes nodeset.List) []Share {
	shares, total := make([]Share, len(nodes)), int64(nodes.TotalWeight())
	for node := range shares {
		shares[node] = Share{int64(nodes.Weight(node)), total}
	}
	return shares
}

// Bounds holds the least and the most that each node may end with.
type Bounds struct{ Least, Most []int64 }

// NewBounds returns ⌊fair / factor⌋ and ⌈fair × factor⌉ exactly, but no more than total.
// It reads the factor as a decimal number, so that 1.1 × 50 is 55 and not a shade more.
func NewBounds(shares []Share, total int64, factor float64) Bounds {
	f, _ := new(big.Rat).SetString(strconv.FormatFloat(min(factor, 0x1p64), 'g', -1, 64))
	all := big.NewRat(total, 1)
	low, high := new(big.Rat).Quo(all, f), new(big.Rat).Mul(all, f)

	var num, den, result big.Int
	floor := func(x *big.Rat, s Share) *big.Int { // of x × s
		num.Mul(result.SetInt64(s.Num), x.Num())
		den.Mul(result.SetInt64(s.Den), x.Denom())
		return result.Div(&num, &den)
	}
	b := Bounds{make([]int64, len(shares)), make([]int64, len(shares))}
	for node, s := range shares {
		if node > 0 && s == shares[node-1] {
			b.Least[node], b.Most[node] = b.Least[node-1], b.Most[node-1]
			continue
		}
		b.Least[node], b.Most[node] = floor(low, s).Int64(), total
		if minus := floor(high, Share{-s.Num, s.Den}); minus.IsInt64() && minus.Int64() > -total {
			b.Most[node] = -minus.Int64()
		}
	}
	return b
}

// A Quota hands out places for some items, so that each node ends within its bounds.
type Quota struct {
	Bounds
	Load  []int64 // what each node holds so far
	spare int64   // the items still to come, less those that nodes need for their least
}

// New returns the quota for so many items in all, of which the nodes hold some already.
func New(b Bounds, load []int64, items int) *Quota {
	q := &Quota{Bounds: b, Load: load, spare: int64(items)}
	for node := range load {
		q.spare -= max(load[node], b.Least[node])
	}
	return q
}

// The claims that a node can have to another item, from the weakest.
const (
	full = iota
	belowMost
	belowLeast
)

// Claim says how much a node wants another item. It has room if that is at least Need.
func (q *Quota) Claim(node int) int64 {
	switch {
	case q.Load[node] < q.Least[node]:
		return belowLeast
	case q.Load[node] < q.Most[node]:
		return belowMost
	}
	return full
}

// Need returns the claim of a node that has room. Above its lower bound, that is only
// while enough items are left for the lower bound of every other node.
func (q *Quota) Need() int64 {
	if q.spare > 0 {
		return belowMost
	}
	return belowLeast
}

// Add gives node an item, with room or without.
func (q *Quota) Add(node int) {
	if q.Load[node] >= q.Least[node] {
		q.spare--
	}
	q.Load[node]++
}

// Take gives node an item if it has room.
func (q *Quota) Take(node int) bool {
	if uint(node) >= uint(len(q.Load)) || q.Claim(node) < q.Need() {
		return false
	}
	q.Add(node)
	return true
}

// Full returns for each node whether it has no room.
func (q *Quota) Full() []bool {
	isFull := make([]bool, len(q.Load))
	for node := range isFull {
		isFull[node] = q.Claim(node) < q.Need()
	}
	return isFull
}
