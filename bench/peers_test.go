package bench

import (
	authzedring "github.com/authzed/consistent/hashring"
	"github.com/bradfitz/gomemcache/memcache"
	"github.com/cespare/xxhash/v2"
	jump "github.com/dgryski/go-jump"
	rendezvous "github.com/dgryski/go-rendezvous"
	"github.com/golang/groupcache/consistenthash"
	"github.com/grafana/ckit/peer"
	"github.com/grafana/ckit/shard"
	"github.com/serialx/hashring"
	"github.com/zeromicro/go-zero/core/hash"

	"github.com/chash/chash/internal/core/mem"
)

// A locator is what all libraries have in common. Ours and the peers' are both
// called through it, and both return the owner's name.
type locator interface{ Locate(key string) string }

// points is the size of a node in the peers' rings, as in Ring and Ketama.
const points = 160

type groupcache struct{ *consistenthash.Map }

func newGroupcache(names []string) (locator, error) {
	m := consistenthash.New(points, nil)
	m.Add(names...)
	return groupcache{m}, nil
}

func (p groupcache) Locate(key string) string { return p.Get(key) }

type serialx struct{ *hashring.HashRing }

func newSerialx(names []string) (locator, error) {
	weights := make(map[string]int)
	for _, name := range names {
		weights[name] = points // one point for each unit of weight
	}
	return serialx{hashring.NewWithWeights(weights)}, nil
}

func (p serialx) Locate(key string) string {
	name, _ := p.GetNode(key)
	return name
}

// newPlainSerialx has the library's default of one point a node, as compat.Serialx does.
func newPlainSerialx(names []string) (locator, error) { return serialx{hashring.New(names)}, nil }

type goZero struct{ *hash.ConsistentHash }

// Each Add sorts the whole ring, so this takes seconds at 1,000 nodes.
func newGoZero(names []string) (locator, error) {
	ring := hash.NewConsistentHash()
	for _, name := range names {
		ring.Add(name)
	}
	return goZero{ring}, nil
}

func (p goZero) Locate(key string) string {
	name, _ := p.Get(key)
	return name.(string)
}

type goJump struct{ names []string }

func newGoJump(names []string) (locator, error) { return &goJump{names}, nil }

func (p *goJump) Locate(key string) string {
	return p.names[jump.Hash(xxhash.Sum64String(key), len(p.names))]
}

type goRendezvous struct{ *rendezvous.Rendezvous }

func newGoRendezvous(names []string) (locator, error) {
	return goRendezvous{rendezvous.New(names, xxhash.Sum64String)}, nil
}

func (p goRendezvous) Locate(key string) string { return p.Lookup(key) }

type gomemcache struct{ *memcache.ServerList }

// The names are IP literals, so SetServers resolves and dials nothing.
func newGomemcache(names []string) (locator, error) {
	list := new(memcache.ServerList)
	return gomemcache{list}, list.SetServers(names...)
}

func (p gomemcache) Locate(key string) string {
	addr, _ := p.PickServer(key)
	return addr.String()
}

// A replicator also finds a key's three replicas, in the library's own form.
type replicator interface{ Replicas(key string) }

func (p serialx) Replicas(key string) { p.GetNodes(key, 3) }

type ckit struct{ shard.Sharder }

func newCkit(sharder func() shard.Sharder) builder {
	return func(names []string) (locator, error) {
		peers := make([]peer.Peer, len(names))
		for i, name := range names {
			peers[i] = peer.Peer{Name: name, State: peer.StateParticipant}
		}
		p := ckit{sharder()}
		p.SetPeers(peers)
		return p, nil
	}
}

func ckitRing() shard.Sharder { return shard.Ring(points) }

func (p ckit) Locate(key string) string {
	owners, _ := p.Lookup(shard.StringKey(key), 1, shard.OpRead)
	return owners[0].Name
}

func (p ckit) Replicas(key string) { _, _ = p.Lookup(shard.StringKey(key), 3, shard.OpRead) }

type authzed struct{ *authzedring.Ring }

type authzedMember string

func (m authzedMember) Key() string { return string(m) }

// Each Add sorts the whole ring here too.
func newAuthzed(names []string) (locator, error) {
	ring := authzedring.MustNew(xxhash.Sum64, points)
	for _, name := range names {
		if err := ring.Add(authzedMember(name)); err != nil {
			return nil, err
		}
	}
	return authzed{ring}, nil
}

// It takes bytes, and is given them without a copy.
func (p authzed) Locate(key string) string {
	owners, _ := p.FindN(mem.Bytes(key), 1)
	return owners[0].Key()
}

func (p authzed) Replicas(key string) { _, _ = p.FindN(mem.Bytes(key), 3) }
