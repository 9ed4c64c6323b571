package compat

import (
	"fmt"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/maglev"
)

// Envoy is Envoy's ring_hash or Maglev balancer, by the rules in its source and the
// figures in its tests; Envoy itself was not run. A node's name is its hash_key,
// its host name with use_hostname_for_hashing, or else "ip:port". The key is the
// value of one header, cookie or query parameter.
//
// Envoy rebuilds without an unhealthy host: remove the node to follow. Rank is the
// order of retries under a host predicate.
type Envoy struct {
	Mode Mode // ModeConsistent for RING_HASH (the default), or ModeMaglev

	// These are the ring's.
	MinimumRingSize int  // 0 means 1,024
	MaximumRingSize int  // 0 means 2^23
	Hash            Hash // of labels only: HashXXH64 (the default) or HashMurmur

	TableSize int // Maglev's, a prime up to 5,000,011; 0 means 65,537
}

const envoyMaxRing = 1 << 23

var envoyHashes = map[string]Hash{"XX_HASH": HashXXH64, "MURMUR_HASH_2": HashMurmur}

var envoy = profile.Describe("envoy", (*Envoy).settings,
	family{MaxWeight: profile.WeightCostsAPoint, Axes: axes{
		profile.Among("hash_function", envoyHashes, HashXXH64),
	}},
	family{Axes: axes{profile.Is("lb_policy", "MAGLEV")}},
)

func (s *Envoy) settings(set *settings) {
	setting.OneOf(set, "lb_policy", &s.Mode, map[string]Mode{"RING_HASH": ModeConsistent, "MAGLEV": ModeMaglev})
	set.Count("minimum_ring_size", &s.MinimumRingSize)
	set.Count("maximum_ring_size", &s.MaximumRingSize)
	setting.OneOf(set, "hash_function", &s.Hash, envoyHashes)
	set.Count("table_size", &s.TableSize)
	set.Refused("use_hostname_for_hashing", "leave it out, and give the host names as the nodes' names")
	set.Refused("hash_balance_factor", "with it a key's host depends on the load; see chash.Router")
}

// New implements [chash.Strategy].
func (s Envoy) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeConsistent, ModeMaglev)
	o.Forbid(s.Mode != ModeMaglev && s.TableSize != 0, "envoy has a table_size only with the lb_policy MAGLEV")
	o.Forbid(s.Mode == ModeMaglev && (s.MinimumRingSize != 0 || s.MaximumRingSize != 0 || s.Hash != ""),
		"envoy has ring sizes and a hash_function only with the lb_policy RING_HASH")
	o.UpTo(envoyMaxRing, "MinimumRingSize", &s.MinimumRingSize, 1024)
	o.UpTo(envoyMaxRing, "MaximumRingSize", &s.MaximumRingSize, envoyMaxRing)
	o.Ordered("MinimumRingSize", s.MinimumRingSize, "MaximumRingSize", s.MaximumRingSize)
	o.Hash(&s.Hash, HashXXH64, envoyHashes)
	o.UpTo(5_000_011, "TableSize", &s.TableSize, 65537)
	o.Forbid(!maglev.IsPrime(s.TableSize), fmt.Sprintf("TableSize is %d, which is not a prime", s.TableSize))
	b, err := o.Nodes(nodes, min(math.MaxUint32, math.MaxInt))
	if err != nil {
		return nil, err
	}
	if s.Mode == ModeMaglev {
		return s.maglev(b)
	}
	weight := func(node int) float64 { return float64(b.Weight(node)) }
	count := profile.RunningCounts(b.InOrder(), weight, s.MinimumRingSize, s.MaximumRingSize)
	if s.Hash == HashMurmur {
		return envoyRing(b, b.InOrder(), count, hashes.Murmur64A), nil
	}
	return envoyRing(b, b.InOrder(), count, hashes.XXHash), nil
}

// envoyRing is the ring that gRPC took from Envoy.
func envoyRing(b profile.Base, order []int, count func(node int) int, hash func(label string) uint64) chash.Locator {
	labels := profile.Numbered(order, profile.Names(b), "_", count)
	points := profile.WidePoints(profile.Widened(hash), labels)
	return profile.New(b, profile.Widened(hashes.XXHash), profile.WideWalk(b, points))
}

func (s Envoy) maglev(b profile.Base) (chash.Locator, error) {
	order, total := b.ByName(), float64(b.TotalWeight())
	shares, preferences := make([]float64, len(order)), make([]maglev.Preference, len(order))
	for i, node := range order {
		seeded := xxhash.NewWithSeed(1)
		_, _ = seeded.WriteString(b.Name(node)) // it cannot fail
		shares[i] = float64(b.Weight(node)) / total
		preferences[i] = maglev.NewPreference(node, hashes.XXHash(b.Name(node)), seeded.Sum64(), s.TableSize)
	}
	largest := slices.Max(shares)
	if rounds := largest * float64(s.TableSize); rounds*float64(len(order)) > 1<<31 {
		return nil, fmt.Errorf("%w: filling Envoy's table would take %.0f rounds of %d nodes; even out the weights",
			chash.ErrTooLarge, rounds, len(order))
	}

	// In each round, a node has a turn if it has earned one since its last.
	turns, targets := make([]int32, 0, s.TableSize), make([]float64, len(order))
	for round := 1.0; len(turns) < s.TableSize; round++ {
		for i, share := range shares {
			if round*share >= targets[i] && len(turns) < s.TableSize {
				turns, targets[i] = append(turns, int32(i)), targets[i]+largest
			}
		}
	}
	l := profile.New(b, profile.Hashing(hashes.XXHash), profile.Table[uint64](maglev.Fill(preferences, turns)))
	l.Retries, l.Rehash = s.TableSize, func(key string, _ uint64, try int) uint64 {
		return hashes.XXHash(key) ^ -uint64(try+1)
	}
	return l, nil
}
