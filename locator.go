package chash

import (
	"github.com/chash/chash/internal/core/mem"
	"github.com/chash/chash/internal/core/nodeset"
)

// A Node is a server, shard or anything else that can own keys.
type Node struct {
	Name   string // hashed exactly as given
	Weight int    // relative share; the zero value means 1
}

// Nodes returns a node of weight 1 for each name.
func Nodes(names ...string) []Node {
	nodes := make([]Node, len(names))
	for i, name := range names {
		nodes[i] = Node{Name: name, Weight: 1}
	}
	return nodes
}

// A Locator decides which node owns a key. It is immutable, safe for
// concurrent use, and always has at least one node. Any string is a valid key.
//
// An implementation must give the same answer for a key every time. It must not
// keep a key after the call, since [IndexBytes] only lends the bytes. Package
// [github.com/chash/chash/chashtest] checks most of these duties.
type Locator interface {
	// Locate returns the name of the key's owner.
	Locate(key string) string

	// Index returns the owner's position in Nodes, for conns[l.Index(key)].
	Index(key string) int

	// Rank appends to dst the positions of up to n distinct nodes, best
	// first: the key's replicas, or its order of failover. The first is
	// Index(key), and a shorter rank is a prefix of a longer one. Only owners
	// follow the weights: replicas favour light nodes, which [AssignCopies] avoids.
	//
	// It leaves what dst holds alone, appends nothing if n is 0 or less, and
	// never returns memory of its own. A rank may end before the last node.
	Rank(dst []int, key string, n int) []int

	// Nodes returns a copy of the nodes, in the order given.
	Nodes() []Node
}

// A HashLocator also takes a key that is hashed already, or that is a number.
// The locators of all ten strategies are one, and so are those of [Zoned] over them.
//
// IndexHash(hash(key)) is Index(key), where hash is the strategy's [Hash]. The
// number is not hashed again, so [Jump] gives the paper's bucket for a plain id.
// [MultiProbe], [Jump], [JumpBack], [Table] and [Maglev] spread sequential ids well, and
// [Modulo] deals them out in turn, so ids with a common step can miss nodes.
// The rings and [Rendezvous] need a well-mixed number,
// such as the [XXHash] of an id's bytes: a ring gives a whole run of ids to one node.
// Also mix ids that differ only in their top 20 bits. For tiers, mix with each tier's [Seeded] hash.
type HashLocator interface {
	Locator

	// IndexHash is Index for the key with this hash.
	IndexHash(hash uint64) int

	// RankHash is Rank for the key with this hash.
	RankHash(dst []int, hash uint64, n int) []int
}

// A Strategy is a way of placing keys. Each one in this package is a struct of
// options whose zero value is the recommended setting.
type Strategy interface {
	// New returns a locator over a copy of nodes. The same nodes must give the
	// same placement, and a weight of 0 that of a weight of 1.
	//
	// It must refuse an empty list, an empty or repeated name and a negative
	// weight, with [ErrNoNodes], [ErrInvalidName], [ErrDuplicateName] and
	// [ErrInvalidWeight], and a bad option with [ErrInvalidOption].
	New(nodes []Node) (Locator, error)
}

// IndexBytes is equivalent to l.Index(string(key)), without the copy. The key
// must not change during the call.
func IndexBytes(l Locator, key []byte) int { return l.Index(mem.String(key)) }

// LocateBytes is equivalent to l.Locate(string(key)), without the copy. The key
// must not change during the call.
func LocateBytes(l Locator, key []byte) string { return l.Locate(mem.String(key)) }

// base holds a locator's nodes.
type base = nodeset.Base[Node]
