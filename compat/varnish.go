package compat

import (
	"crypto/sha256"
	"encoding/binary"
	"math"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/core/ring"
)

// Varnish is the shard director of Varnish 7.1.1, with healthy=CHOSEN and no alt.
// A node's name is the ident given to add_backend, or else the backend's VCL name.
// List sick backends too, and mark them down in a [chash.Cluster].
//
// By default it places keys as by=HASH does when Varnish fetches. The key is then all
// that vcl_hash passed to hash_data, joined by zero bytes: by default, URL and Host.
type Varnish struct {
	ByKey    bool // by is KEY or URL, or HASH on the client side, where that means URL
	Replicas int  // points for each unit of weight; 0 means 67

	// HashDirector is the director of that name instead. Only order and weights
	// matter to it, and it rebuilds without a sick backend: remove the node to follow.
	HashDirector bool
}

var varnish = profile.Describe("varnish", (*Varnish).settings,
	family{MaxWeight: profile.WeightCostsPoints, Axes: axes{profile.Maybe("by", "KEY").OnKeys()}},
	family{ByPosition: true, Axes: axes{profile.Is("director", "hash")}},
)

func (s *Varnish) settings(set *settings) {
	const random = "with it Varnish sends some keys to another backend at random"
	setting.OneOf(set, "director", &s.HashDirector, map[string]bool{"shard": false, "hash": true})
	setting.OneOf(set, "by", &s.ByKey, map[string]bool{"HASH": false, "KEY": true, "URL": true}).
		Except(profile.NotReproduced, "BLOB")
	set.Count("replicas", &s.Replicas)
	set.Only("alt", "0", profile.NotReproduced)
	set.Only("healthy", "CHOSEN", profile.NotReproduced)
	set.Only("warmup", "0", random)
	set.Off("rampup", random)
}

var (
	varnishKey = profile.Hashing(func(key string) uint32 {
		sum := sha256.Sum256(mem.Bytes(key))
		return binary.LittleEndian.Uint32(sum[len(sum)-4:])
	})
	varnishObjectHash = profile.Hashing(func(text string) uint32 {
		sum := sha256.Sum256(mem.Bytes(text))
		return binary.BigEndian.Uint32(sum[:])
	}).OfText(func(dst []byte, key string) []byte { return append(append(dst, key...), 0) })
)

// New implements [chash.Strategy].
func (s Varnish) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Forbid(s.HashDirector && (s.ByKey || s.Replicas != 0), "varnish has by and replicas only with the shard director")
	o.Count("Replicas", &s.Replicas, 67)
	b, err := o.Nodes(nodes, map[bool]int{true: ring.MaxBuckets, false: ring.MaxPoints / s.Replicas}[s.HashDirector])
	if err != nil {
		return nil, err
	}
	if s.HashDirector {
		total := float64(b.TotalWeight())
		scale := func(hash uint32) uint32 { return uint32(float64(hash) / (1 << 32) * total) }
		return profile.New(b, varnishKey, profile.Modulo(b.InOrder(), b.Weight).After(scale)), nil
	}

	points := profile.Points(varnishKey, profile.Numbered(b.InOrder(), profile.Names(b), "", b.PerWeight(s.Replicas)))
	edges := []uint32{math.MaxUint32}
	for claims := range points.Runs() {
		edges = append(edges, claims[0].Hash)
		if len(claims) > 1 {
			edges = append(edges, claims[0].Hash-1)
		}
	}
	// A walk may start at any claim of a shared point, so its ring goes by positions.
	hashes := points.Hashes()
	for i := range points {
		points[i].Hash = uint32(i)
	}
	walk := profile.Walk(b, points).Order
	placement := profile.ByRule(edges, func(dst []int, hash uint32, n int) []int {
		return walk(dst, uint32(varnishSearch(hashes, hash)), n)
	})
	if s.ByKey {
		return profile.New(b, varnishKey, placement), nil
	}
	return profile.New(b, varnishObjectHash, placement), nil
}

// varnishSearch finds the ceiling, but does not wrap round. On a shared point, its
// own order of bisection decides.
func varnishSearch(points []uint32, hash uint32) int {
	for low, high := 0, len(points); ; {
		switch i := (low + high) / 2; {
		case points[i] == hash || i == len(points)-1:
			return i
		case points[i] < hash && hash <= points[i+1]:
			return i + 1
		case points[i] < hash:
			low = i
		case i == 0:
			return 0
		default:
			high = i
		}
	}
}
