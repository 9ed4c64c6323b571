package compat

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/ring"
)

// Predis is the "predis" cluster backend of the PHP client Predis 3.6.0 and 1.1.10. Its
// "redis" backend is [RedisCluster]. It has Redis's hash tags, and does not fail over.
//
// A node's name is "host:port" or a socket's path, not its alias. If only some servers
// have a weight in Predis, give the others 100.
type Predis struct {
	Mode     Mode   // the distributor: ModeConsistent for HashRing (the default), or ModeKetama
	Replicas int    // HashRing's points for a node of mean weight; 0 means 128
	Prefix   string // is hashed in front of each key; leave it empty if the keys have it already

	// OldRounding says that Predis runs on PHP 8.2 rather than 8.5. With weights, that
	// can give a node of a HashRing one more point.
	OldRounding bool

	_ struct{}
}

var predis = profile.Describe("predis", (*Predis).settings,
	family{Axes: axes{profile.Maybe("php", "8.2").AsMinor()}},
	family{Axes: axes{profile.Is("distributor", "KetamaRing")}},
)

func (s *Predis) settings(set *settings) {
	setting.OneOf(set, "distributor", &s.Mode, map[string]Mode{"HashRing": ModeConsistent, "KetamaRing": ModeKetama})
	set.Count("replicas", &s.Replicas)
	set.Text("prefix", &s.Prefix)
	setting.OneOf(set, "php", &s.OldRounding, map[string]bool{"8.2": true, "8.5": false})
	set.Only("cluster", "predis", "for the redis backend, use the client redis-cluster")
}

// New implements [chash.Strategy].
func (s Predis) New(nodes []chash.Node) (chash.Locator, error) {
	var o options
	o.Mode(&s.Mode, ModeConsistent, ModeKetama)
	o.Forbid(s.Mode == ModeKetama && s.Replicas != 0, "Predis has replicas only with the distributor HashRing")
	o.Count("Replicas", &s.Replicas, 128)
	b, err := o.Nodes(nodes, math.MaxInt)
	if err := cmp.Or(err, profile.Fits(b, s.Replicas+1, ring.MaxPoints)); err != nil {
		return nil, err
	}
	names, err := profile.ParseNames(b, predisLabelName)
	if err != nil {
		return nil, err
	}
	total, n := float64(b.TotalWeight()), float64(len(nodes))
	share := func(node, each int) float64 { return float64(float64(b.Weight(node)) / total * n * float64(each)) }

	if s.Mode == ModeKetama {
		digests := func(node int) int { return int(share(node, 40)) }
		points := profile.Numbered(profile.LastFirst(b), names, "-", digests).Digested(4)
		return profile.New(b, profile.MD5.OfPart(redisTag).Prefixed(s.Prefix), profile.Ceiling(points)), nil
	}
	count := func(node int) int { return s.round(share(node, s.Replicas)) }
	labels := profile.Numbered(profile.LastFirst(b), names, ":", count)
	return profile.New(b, profile.CRC32.OfPart(redisTag).Prefixed(s.Prefix), profile.Floor(profile.CRC32, labels)), nil
}

// round is PHP's, which used to keep only 15 digits of its argument.
func (s Predis) round(x float64) int {
	if s.OldRounding {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	}
	return int(math.Round(x))
}

// predisLabelName spells out the usual port, and takes the brackets off an IPv6 host.
func predisLabelName(name string) (string, error) {
	switch {
	case strings.Contains(name, ":/"):
		return "", errors.New("want host:port or a socket's path, without the scheme and parameters of a URI")
	case strings.Contains(name, "/"):
		return name, nil
	}
	host, port := name, "6379"
	if i := strings.LastIndexByte(name, ':'); i > strings.LastIndexByte(name, ']') {
		host, port = name[:i], name[i+1:]
	}
	_, err := profile.PortNumber(port)
	return profile.Unbracket(host) + ":" + port, err
}
