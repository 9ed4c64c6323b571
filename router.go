package chash

import (
	"fmt"
	"slices"
	"sync"

	"github.com/chash/chash/internal/core"
	"github.com/chash/chash/internal/core/ledger"
)

// A Router spreads requests over a [Cluster] by consistent hashing with bounded
// loads (Mirrokni, Thorup and Zadimoghaddam). A request goes to the first live
// member in its key's rank that has room, so a hot key overflows to the same few
// members. Use it where any member can serve any key, and never to store data.
//
// Make one with [NewRouter]. It is safe for concurrent use, and its calls share
// one mutex, which keeps the bound exact.
type Router[V any] struct {
	cluster *Cluster[V]
	factor  float64

	state    *snapshot[V] // what the ledger and the cache were last brought in line with
	headroom int
	ranks    core.RankCache

	mu     sync.Mutex // guards all but cluster and factor, from a cache line away
	ledger ledger.Ledger
}

// NewRouter returns a router that gives no member a request that would take it
// past ⌈factor × share × requests⌉. Here share is the member's part of the
// weight that is up, and requests counts all in flight, the new one included.
// A request is never moved, so a member can be above the bound after others
// finish or the cluster changes, and then gets no more.
//
// The factor must be at least 1. A lower one gives more even loads, and sends
// more requests away from their owners; 1.25 is usual.
func NewRouter[V any](c *Cluster[V], factor float64) (*Router[V], error) {
	if c == nil {
		return nil, fmt.Errorf("%w: the cluster is nil", ErrInvalidOption)
	}
	if err := checkFactor(factor); err != nil {
		return nil, err
	}
	// 1.1 × 50 is a shade over 55 in floating point, and must not round up to 56.
	factor *= 1 - 1e-12
	return &Router[V]{cluster: c, factor: factor}, nil
}

// SetHeadroom lets every member have so many requests beyond its bound. The
// default is 0, and so is any number below that.
//
// With few requests in flight for each member, chance alone takes many members to
// their bound, and a quarter or more of all requests leave their owners. A headroom
// of 4 stops that, and a hot key still overflows.
func (r *Router[V]) SetHeadroom(requests int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.headroom = max(requests, 0)
}

// A Lease is one request in flight, and the member that is to serve it.
type Lease[V any] struct {
	Member[V]
	router     *Router[V]
	ticket     ledger.Ticket
	overflowed bool
}

// Overflowed reports whether the request went to another member than the one that
// [Cluster.Lookup] gives, because that was full or had been tried.
func (l Lease[V]) Overflowed() bool { return l.overflowed }

// Acquire picks the member for a request. The caller must release the lease
// when the request ends. Acquire reports false only if no member is up: where a
// client profile's rank runs out, it goes on in list order.
func (r *Router[V]) Acquire(key string) (Lease[V], bool) { return r.AcquireExcept(key) }

// AcquireExcept is [Router.Acquire] for a retry: it passes over the members named
// in tried, and ignores a name that is no member's. If none of the others has room,
// the first of them gets the request all the same. So it reports false only if no
// untried member is up.
func (r *Router[V]) AcquireExcept(key string, tried ...string) (Lease[V], bool) {
	if r.cluster == nil { // the zero Router
		return Lease[V]{}, false
	}
	s := r.cluster.load()
	owner := s.Index(key)

	r.mu.Lock()
	defer r.mu.Unlock()
	// The state that counts is the one under the lock. Otherwise a member could get
	// a request after it was removed and Load showed it drained.
	if now := r.cluster.load(); now != s {
		s, owner = now, now.Index(key)
	}
	if s != r.state {
		r.follow(s)
	}
	chosen := r.pick(key, owner, tried)
	if chosen < 0 {
		return Lease[V]{}, false
	}
	return Lease[V]{s.members[chosen], r, r.ledger.Open(chosen), chosen != owner}, true
}

func (r *Router[V]) follow(s *snapshot[V]) {
	if r.state == nil || !sameList(s.nodes, r.state.nodes) {
		r.ledger.Follow(len(s.nodes), func(i int) string { return s.nodes[i].Name })
	}
	r.state = s
	r.ranks.Clear()
}

// pick returns the member for a request, or -1.
func (r *Router[V]) pick(key string, owner int, tried []string) int {
	s := r.state
	if s.Count == 0 {
		return -1
	}
	perWeight := r.factor * float64(r.ledger.InFlight+1) / s.liveWeight
	untried := func(i int) bool { return s.IsUp(i) && !slices.Contains(tried, s.members[i].Name) }
	hasRoom := func(i int) bool {
		return untried(i) && float64(r.ledger.Load(i)-r.headroom) < perWeight*s.weight(i)
	}
	if hasRoom(owner) {
		return owner
	}
	// The bounds add up to more than the loads, so only a retry can find no room.
	if next := r.first(key, hasRoom); next >= 0 {
		return next
	}
	return r.first(key, untried)
}

// first returns the first member that suits, in the key's rank and then in list
// order from its owner, or -1.
func (r *Router[V]) first(key string, suits func(i int) bool) int {
	s := r.state
	if i := r.ranks.Find(s.Up, key, suits); i >= 0 {
		return i
	}
	return core.InListOrder(s.All, key, len(s.members), suits)
}

// Load returns how many requests the named member has in flight. A member that
// has been removed is drained when that is 0.
func (r *Router[V]) Load(name string) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.ledger.LoadOf(name)
}

// Release ends the request. Releasing it again, or the zero Lease, does nothing.
func (l Lease[V]) Release() {
	if r := l.router; r != nil {
		r.mu.Lock()
		r.ledger.Close(l.ticket)
		r.mu.Unlock()
	}
}
