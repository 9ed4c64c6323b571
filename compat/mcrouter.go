package compat

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
)

// Mcrouter is a pool or HashRoute of Meta's mcrouter v2026.08.17.00. Only the order
// of the nodes matters, not their names. Failover is a route of its own, and is not here.
//
// It hashes a key less its routing prefix, "/region/cluster/", and less all from "|#|" on.
// It stores the key without the prefix, and by default sends one with an unknown prefix to no pool.
type Mcrouter struct {
	// Hash is the hash_func: HashCh3, HashCRC32 or HashWeightedCh3, which alone takes
	// weights. The default is HashCh3, or with Weights HashWeightedCh3, as on a pool.
	// Weights inside "hash", or on a HashRoute, count only with that hash_func: else leave them out.
	Hash Hash
	Salt string

	// A weight in mcrouter is the chance, from 0 to 1, that a node keeps a key. It is the
	// node's weight divided by WeightScale: with 10, a weight of 7 is 0.7. 0 means 1.
	WeightScale int

	// Weights gives those chances in place of the nodes' weights, as in "1,0,0.25". As in
	// mcrouter, a node beyond its end has 0.5, and an entry beyond the last node is unused.
	Weights string

	_ struct{}
}

var mcrouterHashes = map[string]Hash{"Ch3": HashCh3, "Crc32": HashCRC32, "WeightedCh3": HashWeightedCh3}

var mcrouter = profile.Describe("mcrouter", (*Mcrouter).settings,
	family{ByPosition: true, Axes: axes{profile.Maybe("hash_func", "Crc32")}},
	family{NeedsWeights: true, Axes: axes{
		profile.Is("hash_func", "WeightedCh3"), profile.Is("weight_scale", "100", "10", "1000"),
	}},
)

func (s *Mcrouter) settings(set *settings) {
	setting.OneOf(set, "hash_func", &s.Hash, mcrouterHashes).Except(profile.NotReproduced,
		"ConstShard", "Rendezvous", "WeightedRendezvous", "WeightedCh3Rv", "WeightedCh4")
	set.Text("salt", &s.Salt)
	set.Count("weight_scale", &s.WeightScale)
	set.Text("weights", &s.Weights)
	set.Off("bucketize", profile.NotReproduced)
	set.Only("additional_fanout", "0", profile.NotReproduced)
	set.Refused("shard_splits", profile.NotReproduced)
}

// New implements [chash.Strategy].
func (s Mcrouter) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	if s.Hash == HashWeightedCh3 || s.Hash == "" && s.Weights != "" {
		return s.weighted(nodes)
	}
	o.Hash(&s.Hash, HashCh3, mcrouterHashes)
	o.Forbid(s.Weights != "" || s.WeightScale != 0, "mcrouter has weights only with the hash_func WeightedCh3")
	b, err := o.Unweighted("mcrouter without WeightedCh3", nodes)
	if err != nil {
		return nil, err
	}
	if s.Hash == HashCRC32 {
		crc31 := func(text string) uint32 { return hashes.CRC32(text) & 0x7fffffff }
		return profile.New(b, mcrouterHasher(crc31, s.Salt), profile.Modulo(b.InOrder(), b.Weight)), nil
	}
	furc := profile.Placement[uint64]{Owner: func(hash uint64) int { return profile.Furc(hash, len(b.List)) }}
	return profile.New(b, mcrouterHasher(profile.FurcHash, s.Salt), furc), nil
}

func mcrouterHasher[H profile.Hash](sum func(text string) H, salt string) profile.Hasher[H] {
	if salt == "" {
		return profile.Hashing(sum).OfPart(routingKey)
	}
	return profile.Hashing(sum).OfText(func(dst []byte, key string) []byte {
		return append(append(dst, routingKey(key)...), salt...)
	})
}

// routingKey returns the part of a key that mcrouter hashes.
func routingKey(key string) string {
	if rest, ok := strings.CutPrefix(key, "/"); ok {
		_, rest, _ = strings.Cut(rest, "/")
		if _, rest, ok = strings.Cut(rest, "/"); ok {
			key = rest
		}
	}
	if strings.IndexByte(key, '|') >= 0 { // seldom, and quicker to tell
		key, _, _ = strings.Cut(key, "|#|")
	}
	return key
}

// weighted lets a second hash decide whether a node keeps a key, and else tries again.
// The last try stands, even at a weight of 0. So the hash of a key is its node's position.
func (s Mcrouter) weighted(nodes []chash.Node) (chash.Locator, error) {
	b, chances, err := s.chances(nodes)
	if err != nil {
		return nil, err
	}
	const retries, kept = 31, 1 << 31 // a try gives a node, and this bit if the node keeps the key
	try := profile.Hashing(func(text string) uint32 {
		node := profile.Furc(profile.FurcHash(text), len(b.List))
		if uint32(hashes.Spooky(0xface2014, text)) < uint32(chances[node]*math.MaxUint32) {
			return uint32(node) | kept
		}
		return uint32(node)
	})
	pick := func(text string) uint32 {
		last := try.Sum(text)
		for i := 0; i < retries && last&kept == 0; i++ {
			last = try.SumOf(func(dst []byte) []byte { return appendBackwards(append(dst, text...), i) })
		}
		return last &^ kept
	}
	return profile.New(b, mcrouterHasher(pick, s.Salt), profile.Modulo(b.InOrder(), profile.Each(1))), nil
}

// appendBackwards appends a number below 100, with its last digit first.
func appendBackwards(dst []byte, i int) []byte {
	if i < 10 {
		return append(dst, '0'+byte(i))
	}
	return append(dst, '0'+byte(i%10), '0'+byte(i/10))
}

// chances returns mcrouter's weight for each node.
func (s Mcrouter) chances(nodes []chash.Node) (b profile.Base, chances []float64, err error) {
	var o options
	if s.Weights == "" {
		o.UpTo(math.MaxInt32, "WeightScale", &s.WeightScale, 1)
		b, err = o.Nodes(nodes, math.MaxInt)
		for node := range b.List {
			if b.Weight(node) > s.WeightScale {
				return b, nil, fmt.Errorf("%w: node %q has the weight %d, and mcrouter's go up to the weight_scale, %d",
					chash.ErrInvalidWeight, b.Name(node), b.Weight(node), s.WeightScale)
			}
			chances = append(chances, float64(b.Weight(node))/float64(s.WeightScale))
		}
		return b, chances, err
	}

	o.Forbid(s.WeightScale != 0, "give mcrouter either weights or a weight_scale")
	for entry := range strings.SplitSeq(s.Weights, ",") {
		chance, err := strconv.ParseFloat(strings.TrimSpace(entry), 64)
		if err != nil || !(chance >= 0 && chance <= 1) {
			return b, nil, fmt.Errorf("%w: mcrouter's weights have %.40q; want numbers from 0 to 1, as in 1,0.5",
				chash.ErrInvalidOption, entry)
		}
		chances = append(chances, chance)
	}
	b, err = o.Unweighted("mcrouter with a list of weights", nodes)
	for len(chances) < len(b.List) {
		chances = append(chances, 0.5)
	}
	return b, chances, err
}
