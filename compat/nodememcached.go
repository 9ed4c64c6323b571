package compat

import (
	"github.com/chash/chash"
	"github.com/chash/chash/internal/client/profile"
	"github.com/chash/chash/internal/client/setting"
)

// NodeMemcached is the npm package memcached 2.2.2. A node's name is the server as
// typed. It does not fail over; with remove it rebuilds, so remove the node to follow.
//
// The client sends a key of over 250 characters as its MD5 in hex, but places it by the
// original. Look up the original, and not the key as it is sent.
type NodeMemcached struct {
	Hash     Hash // the algorithm: HashMD5 (the default) or a SHA hash
	HashRing bool // compatibility is "hash_ring", and not "ketama"

	// Namespace is hashed in front of each key. Leave it empty if the keys
	// that you look up start with it already, as they do on the wire.
	Namespace string
}

var nodeMemcached = profile.Describe("node-memcached", (*NodeMemcached).settings,
	family{Axes: axes{profile.Maybe("algorithm", "sha1"), profile.Maybe("compatibility", "hash_ring")}},
)

func (s *NodeMemcached) settings(set *settings) {
	setting.OneOf(set, "algorithm", &s.Hash, nodeAlgorithms)
	setting.OneOf(set, "compatibility", &s.HashRing, map[string]bool{"ketama": false, "hash_ring": true})
	set.Text("namespace", &s.Namespace)
	set.Off("remove", profile.Ejects)
	set.Refused("failOverServers", "a spare takes over a dead server's points; keep the dead one's name")
}

// New implements [chash.Strategy].
func (s NodeMemcached) New(nodes []chash.Node) (chash.Locator, error) {
	r := NodeHashring{Hash: s.Hash, DefaultPort: 11211}
	if s.HashRing {
		r = NodeHashring{Hash: s.Hash, Replicas: 3}
	}
	b, points, err := r.points(nodes)
	if err != nil {
		return nil, err
	}
	return profile.New(b, r.digest().Prefixed(s.Namespace), profile.Ceiling(points)), nil
}
