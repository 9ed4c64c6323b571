package compat

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/core/hashes"
)

// RedisCluster is Redis Cluster 7.0.15. A key, or its hash tag, falls in one of 16,384
// slots, and each slot belongs to a master. The nodes are the masters, whatever their
// names. Rank is the owner alone.
//
// The keys of one master span slots, so Redis refuses one MGET of them all: pipeline them.
type RedisCluster struct {
	// Slots has an entry for each node, with commas between. An entry is the node's slots
	// as CLUSTER NODES prints them, and may be empty: "0-99 200,100-199 201-16383,".
	//
	// Without it, the nodes have the ranges that "redis-cli --cluster create" gives, and
	// must be listed in the order of those. That holds only until a slot is moved.
	Slots string

	_ struct{}
}

const redisSlots = 1 << 14

var redisCluster = profile.Describe("redis-cluster", (*RedisCluster).settings, family{ByPosition: true})

func (s *RedisCluster) settings(set *settings) {
	set.Text("slots", &s.Slots)
}

// New implements [chash.Strategy].
func (s RedisCluster) New(nodes []chash.Node) (chash.Locator, error) {
	var owners []int32
	if s.Slots != "" {
		var err error
		owners, err = parseSlots(s.Slots)
		if err != nil {
			return nil, fmt.Errorf("%w: redis-cluster's slots: %w", chash.ErrInvalidOption, err)
		}
	}
	b, err := new(options).Unweighted("Redis Cluster", nodes)
	if err != nil {
		return nil, err
	}
	switch entries := strings.Count(s.Slots, ",") + 1; {
	case s.Slots != "" && entries != len(nodes):
		return nil, fmt.Errorf("%w: redis-cluster's slots have %d entries for %d nodes; want one for each, "+
			"with commas between", chash.ErrInvalidOption, entries, len(nodes))
	case s.Slots == "" && len(nodes) > redisSlots:
		return nil, fmt.Errorf("%w: %d masters for %d slots", chash.ErrTooLarge, len(nodes), redisSlots)
	case s.Slots == "":
		owners = slotsAsCreated(len(nodes))
	}
	return profile.New(b, profile.Hashing(redisSlot), profile.Table[uint32](owners)), nil
}

func redisSlot(key string) uint32 { return hashes.CRC16(redisTag(key)) % redisSlots }
func redisTag(key string) string  { return hashes.Tag(key, '{', '}') }

// slotsAsCreated returns the owner of each slot. redis-cli adds up in single precision,
// and from 78 masters on that can show.
func slotsAsCreated(masters int) []int32 {
	owners := slices.Repeat([]int32{int32(masters - 1)}, redisSlots)
	each, cursor, slot := redisSlots/float32(masters), float32(0), 0
	for node := range masters - 1 {
		cursor += each
		last := min(int(math.Round(float64(cursor-1))), redisSlots-1)
		for ; slot <= last; slot++ {
			owners[slot] = int32(node)
		}
	}
	return owners
}

// parseSlots returns the owner of each slot.
func parseSlots(text string) ([]int32, error) {
	owners, node := slices.Repeat([]int32{-1}, redisSlots), int32(0)
	for entry := range strings.SplitSeq(text, ",") {
		for span := range strings.FieldsSeq(entry) {
			first, last, err := parseSlotRange(span)
			if err != nil {
				return nil, err
			}
			for slot := first; slot <= last; slot++ {
				if owners[slot] >= 0 {
					return nil, fmt.Errorf("slot %d is given twice", slot)
				}
				owners[slot] = node
			}
		}
		node++
	}
	if slot := slices.Index(owners, -1); slot >= 0 {
		return nil, fmt.Errorf("no node has slot %d", slot)
	}
	return owners, nil
}

func parseSlotRange(span string) (first, last uint64, err error) {
	if span[0] == '[' {
		return 0, 0, fmt.Errorf("%.60q marks a slot that is being moved; leave the mark out", span)
	}
	from, to, isRange := strings.Cut(span, "-")
	if !isRange {
		to = from
	}
	first, badFirst := strconv.ParseUint(from, 10, 64)
	last, badLast := strconv.ParseUint(to, 10, 64)
	if cmp.Or(badFirst, badLast) != nil || first > last || last >= redisSlots {
		return 0, 0, fmt.Errorf("want a slot from 0 to %d or a range like 0-5460, not %.60q", redisSlots-1, span)
	}
	return first, last, nil
}
