// Package chash decides which server owns a key, by consistent hashing: when a
// server joins or leaves, only its own keys move.
//
// A [Strategy] builds a [Locator] from a list of nodes:
//
//	loc, err := chash.MultiProbe{}.New(chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211"))
//	server := loc.Locate("user:42")
//
// A locator is immutable and safe for concurrent use, and finding an owner takes
// no lock and allocates nothing. The same strategy, options and nodes give the
// same answers on every CPU and in every release.
//
// # Strategies
//
// Each is a struct of options whose zero value is the recommended setting. All
// take weights, and rank the nodes for replicas and failover.
//
//   - [MultiProbe] is the one to start with: quick and even at any size, and a
//     change moves only the keys that it must.
//   - [Table] finds an owner in one hash and one memory read, and is as even for
//     up to about 100 nodes.
//   - [Rendezvous] balances perfectly in very little memory, but scores every node.
//   - [JumpBack] and [Jump] balance perfectly, for numbered shards that come and
//     go only at the end of the list.
//   - [Ring], [Ketama] and [FNVRing] are the classic rings.
//   - [Maglev] balances almost perfectly, but moves more keys than it must.
//   - [Modulo] is for a list that never changes.
//
// Each takes any [Hash]. [HashTags] keeps related keys on one node. A list may
// have 262,144 nodes, and each strategy's New states its further limits.
//
// # Replicas, partitions and ids
//
// [Locator.Rank] gives a key's replicas, and [Zoned] puts them in different zones.
// [Assign] shares out a known set of items evenly, and [AssignCopies] their copies.
// [Seeded] keeps two tiers of hashing independent, and a [HashLocator] takes a
// number for a key.
//
// # Many keys at once
//
// [IndexAll] places a batch of keys, which is quicker for long lists and for MD5,
// and [GroupByOwner] sorts them into one multi-get for each server.
// [IndexBytes] and [LocateBytes] take a key as bytes.
//
// # Fleets that change
//
// A [Cluster] adds, removes and reweights nodes, and marks them down, while
// lookups go on. A [Router] bounds each node's share of the requests in flight.
// [Cluster.Clone] keeps the old view while data moves, and [Fingerprint] tells
// whether two processes agree.
//
// # Other packages
//
//   - [github.com/chash/chash/compat] picks the same server as other clients.
//   - [github.com/chash/chash/adapter] plugs into gomemcache and go-redis.
//   - [github.com/chash/chash/adapter/chashhttp] and
//     [github.com/chash/chash/adapter/chashgrpc] route requests by key.
//   - [github.com/chash/chash/fleet] measures balance, plans changes and
//     detects clients.
//   - [github.com/chash/chash/chashtest] checks your own hash or strategy.
package chash
