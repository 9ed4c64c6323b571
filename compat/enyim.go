package compat

import (
	"math"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/ring"
)

// Enyim is the .NET Framework client EnyimMemcached 2.16. It hashes resolved
// addresses, so spell a node "ip:port". It has no weights.
//
// The client rebuilds its ring without a dead node. Rank lists the owner, the owner
// without that node, and so on. That agrees except for the few keys whose point
// becomes the smallest, which the client takes from their live owner.
//
// ModeKetama differs from libketama in giving the keys below the smallest point to the largest.
// With it, the running client does not take back a node that has recovered
// until another fails. A [chash.Cluster] does so at once.
type Enyim struct {
	Mode Mode // ModeConsistent for DefaultNodeLocator (the default), or ModeKetama
	Hash Hash // ModeKetama's hashName: HashMD5 (the default) or HashSHA1
}

var enyimHashes = map[string]Hash{"md5": HashMD5, "sha1": HashSHA1}

var enyim = profile.Describe("enyim", (*Enyim).settings,
	family{},
	family{Axes: axes{
		profile.Is("locator", "KetamaNodeLocator"),
		profile.Among("hashName", enyimHashes, HashMD5),
	}},
)

func (s *Enyim) settings(set *settings) {
	setting.OneOf(set, "locator", &s.Mode,
		map[string]Mode{"DefaultNodeLocator": ModeConsistent, "KetamaNodeLocator": ModeKetama})
	setting.OneOf(set, "hashName", &s.Hash, enyimHashes).Except(profile.NotReproduced,
		"crc", "murmur", "tiger", "oneatatime", "fnv1_32", "fnv1a_32", "fnv1_64", "fnv1a_64")
	set.Refused("keyTransformer", "it runs before hashing; leave it out, and look up the keys that it makes")
}

// New implements [chash.Strategy].
func (s Enyim) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeConsistent, ModeKetama)
	o.Forbid(s.Mode != ModeKetama && s.Hash != "", "enyim has a hashName only with the KetamaNodeLocator")
	o.Hash(&s.Hash, HashMD5, enyimHashes)
	b, err := o.Unweighted("enyim", nodes)
	if err != nil {
		return nil, err
	}
	names, err := profile.ParseNames(b, profile.ResolvedEndPoint)
	if err != nil {
		return nil, err
	}
	if s.Mode == ModeConsistent {
		return enyimDefault(b, names, 100), nil
	}
	d := digests[s.Hash]
	points := d.Points(profile.Numbered(profile.LastFirst(b), names, "-", profile.Each(160/d.Words)), d.Words)
	return profile.New(b, d.Hasher, enyimPlacement(b, points)), nil
}

// enyimDefault is DefaultNodeLocator. Its FNV object starts from 0 until it has
// been used once, and there is a new one for each node and each key.
func enyimDefault(b profile.Base, names []string, each int) chash.Locator {
	fresh := func(key string) uint32 { return hashes.FNV1a[uint8](0, hashes.Prime32, key) }
	points := profile.Numbered(profile.LastFirst(b), names, "-", profile.Each(each)).Hashed(func(label string) uint32 {
		if strings.HasSuffix(label, "-0") {
			return fresh(label)
		}
		return profile.FNV1a.Sum(label)
	})
	return profile.New(b, profile.Hashing(fresh), enyimPlacement(b, points))
}

// enyimPlacement takes the ceiling, but the largest point for a hash below the smallest.
func enyimPlacement(b profile.Base, points ring.Points) profile.Placement[uint32] {
	edges := append(points.Hashes(), points[0].Hash-1, math.MaxUint32)
	return profile.ByRule(edges, func(dst []int, hash uint32, n int) []int {
		list := nodeset.NewRanking(dst, n, len(b.List))
		// left returns the nearest point, from i by steps, whose node is still on the ring.
		left := func(i, step int) int {
			for i >= 0 && i < len(points) && list.Has(int(points[i].Node)) {
				i += step
			}
			return i
		}
		smallest, ceiling, largest := 0, points.Search(hash), len(points)-1
		for !list.Full() {
			smallest, ceiling, largest = left(smallest, 1), left(ceiling, 1), left(largest, -1)
			chosen := ceiling
			if hash < points[smallest].Hash {
				chosen = left(points.Search(points[largest].Hash), 1) // the first claim on it
			} else if ceiling == len(points) {
				chosen = smallest
			}
			list.Add(int(points[chosen].Node))
		}
		return list.End()
	})
}
