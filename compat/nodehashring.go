package compat

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
	"github.com/chash/chash/internal/core/ring"
)

// NodeHashring is the npm package hashring 3.2.0. A node's name is its string as
// given. Rank is range.
//
// List the nodes of an object in JavaScript's order, which puts names that are
// plain integers first. A node with vnodes of its own cannot be expressed.
type NodeHashring struct {
	Hash       Hash // the algorithm: HashMD5 (the default) or a SHA hash
	VnodeCount int  // digests for an average node; 0 means 40

	// Replicas is the points for each digest; 0 means 4. The package takes 3
	// instead if compatibility is "hash_ring", and 4 if it is anything else.
	Replicas int

	DefaultPort int // is left out of a label; 0 means none
}

var nodeAlgorithms = map[string]Hash{
	"md5": HashMD5, "sha1": HashSHA1, "sha256": HashSHA256, "sha384": HashSHA384, "sha512": HashSHA512,
}

var nodeHashring = profile.Describe("node-hashring", (*NodeHashring).settings,
	family{Axes: axes{
		profile.Maybe("algorithm", "sha1"),
		profile.Maybe("compatibility", "hash_ring"),
		profile.Maybe("default port", "11211").AsMinor(),
	}},
)

func (s *NodeHashring) settings(set *settings) {
	setting.OneOf(set, "algorithm", &s.Hash, nodeAlgorithms)
	set.Count("vnode count", &s.VnodeCount)
	set.Count("replicas", &s.Replicas)
	set.Func("compatibility", func(value string) error {
		replicas := 4
		if strings.EqualFold(value, "hash_ring") {
			replicas = 3
		}
		if s.Replicas != 0 && s.Replicas != replicas {
			return fmt.Errorf("it makes the package take %d replicas; leave replicas out", replicas)
		}
		s.Replicas = replicas
		return nil
	})
	set.Count("default port", &s.DefaultPort)
}

// New implements [chash.Strategy].
func (s NodeHashring) New(nodes []chash.Node) (chash.Locator, error) {
	b, points, err := s.points(nodes)
	if err != nil {
		return nil, err
	}
	return profile.New(b, s.digest().Hasher, profile.Walk(b, points)), nil
}

func (s NodeHashring) digest() profile.Digest { return digests[cmp.Or(s.Hash, HashMD5)] }

func (s NodeHashring) points(nodes []chash.Node) (profile.Base, ring.Points, error) {
	var o options
	o.Hash(&s.Hash, HashMD5, nodeAlgorithms)
	o.Count("VnodeCount", &s.VnodeCount, 40)
	o.UpTo(s.digest().Words, "Replicas", &s.Replicas, 4)
	o.Count("DefaultPort", &s.DefaultPort, 0)
	b, err := o.Nodes(nodes, math.MaxInt32)
	if err := cmp.Or(err, profile.Fits(b, s.VnodeCount*s.Replicas, ring.MaxPoints)); err != nil {
		return b, nil, err
	}
	names := profile.Names(b)
	for i, name := range names {
		names[i] = s.labelName(name)
	}
	// Rounding leaves only 39 digests each to 7 equal nodes.
	total := float64(b.TotalWeight())
	count := func(node int) int {
		return int(float64(b.Weight(node)) / total * float64(s.VnodeCount) * float64(len(nodes)))
	}
	points := s.digest().Points(profile.Numbered(b.InOrder(), names, "-", count), s.Replicas)
	if len(points) == 0 {
		return b, nil, fmt.Errorf("%w: a VnodeCount of %d rounds down to no points for %d nodes",
			chash.ErrTooLarge, s.VnodeCount, len(nodes))
	}
	return b, points, nil
}

func (s NodeHashring) labelName(name string) string {
	fields := strings.Split(name, ":")
	if s.DefaultPort == 0 || len(fields) == 1 {
		return name
	}
	if port, _ := strconv.Atoi(fields[1]); port == s.DefaultPort {
		return fields[0]
	}
	return name
}
