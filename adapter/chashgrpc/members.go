package chashgrpc

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync/atomic"

	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/balancer/endpointsharding"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/experimental/balancer/weight"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/ringhash"

	"github.com/chash/chash"
)

type (
	cluster = chash.Cluster[*backend]
	child   = endpointsharding.ChildState
)

// A backend is a member's value: the endpoints that have its name.
type backend struct {
	children []*child
	state    atomic.Pointer[balancer.State] // of the fittest; all that a picker reads
}

// fittest returns the child to use. There are several when one replaces another.
func (b *backend) fittest() *child {
	return slices.MinFunc(b.children, func(x, y *child) int {
		return cmp.Or(
			cmp.Compare(unfitness(x.State), unfitness(y.State)),
			cmp.Compare(x.Endpoint.Addresses[0].Addr, y.Endpoint.Addresses[0].Addr))
	})
}

func unfitness(s balancer.State) int {
	switch s.ConnectivityState {
	case connectivity.Ready:
		return 0
	case connectivity.TransientFailure:
		return 2
	}
	return 1
}

// refresh publishes the state of the fittest child, and says in which clusters that makes it up.
func (b *backend) refresh() (ready, owns bool) {
	s := b.fittest().State
	b.state.Store(&s)
	return s.ConnectivityState == connectivity.Ready, s.ConnectivityState != connectivity.TransientFailure
}

// A roster keeps two clusters of the same members in step with the endpoints.
type roster struct {
	ready  *cluster // only the ready are up; one for all pickers, so that loads outlast a change
	owners *cluster // those that are connecting are up too

	children map[*resolver.Address]*child // as last seen, by idOf
	backends map[string]*backend
}

// update marks the members whose state is new. Only a resolver's update or a new weight makes a new list.
func (r *roster) update(children []child) error {
	if len(children) != len(r.children) {
		return r.relist(children)
	}
	for _, c := range children {
		known := r.children[idOf(c)]
		if known == nil {
			return r.relist(children)
		}
		if known.State == c.State {
			continue
		}
		name := nameOf(c.Endpoint)
		b := r.backends[name]
		before := b.fittest()
		known.State = c.State
		if weightOf(b.fittest()) != weightOf(before) {
			return r.relist(children)
		}
		ready, owns := b.refresh()
		mark(r.ready, name, ready)
		mark(r.owners, name, owns)
	}
	return nil
}

// mark cannot fail, as the name is a member's.
func mark(c *cluster, name string, up bool) {
	switch {
	case up == c.IsUp(name):
	case up:
		_ = c.MarkUp(name)
	default:
		_ = c.MarkDown(name)
	}
}

// relist makes one member for each name. They are sorted, as the children come
// in no order, and a cluster rebuilds nothing for a list that it has already.
func (r *roster) relist(children []child) error {
	r.children, r.backends = map[*resolver.Address]*child{}, map[string]*backend{}
	for _, c := range children {
		name := nameOf(c.Endpoint)
		b := cmp.Or(r.backends[name], new(backend))
		b.children = append(b.children, &c)
		r.children[idOf(c)], r.backends[name] = &c, b
	}

	// Weights from xDS add up to 2^31 or so. They are scaled down to fit an int of
	// 32 bits, on every CPU, so that all clients agree.
	var total uint64
	for _, b := range r.backends {
		total += weightOf(b.fittest())
	}
	divisor := total/(math.MaxInt32-uint64(len(r.backends))) + 1

	var members []chash.Member[*backend]
	var unready, failed []string
	for _, name := range slices.Sorted(maps.Keys(r.backends)) {
		b := r.backends[name]
		scaled := int(max(weightOf(b.fittest())/divisor, 1))
		members = append(members, chash.Member[*backend]{Name: name, Weight: scaled, Value: b})
		ready, owns := b.refresh()
		if !ready {
			unready = append(unready, name)
		}
		if !owns {
			failed = append(failed, name)
		}
	}
	if err := r.ready.Set(members, unready...); err != nil {
		r.children = nil // so that the next update starts afresh
		return err
	}
	r.owners = r.ready.Clone() // shares the index
	return r.owners.Set(members, failed...)
}

// idOf tells children apart until the resolver's next update, as the policy gives
// each endpoint its own copy of its addresses.
func idOf(c child) *resolver.Address { return &c.Endpoint.Addresses[0] }

func nameOf(e resolver.Endpoint) string { return cmp.Or(ringhash.HashKey(e), e.Addresses[0].Addr) }

func weightOf(c *child) uint64 { return uint64(max(weight.FromEndpoint(c.Endpoint).Weight, 1)) }
