package chashgrpc

import (
	"cmp"
	"math"
	"slices"

	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/balancer/endpointsharding"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/experimental/balancer/weight"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/ringhash"

	"github.com/chash/chash"
)

// A member is an endpoint, with the state and the picker of its connection.
type member = chash.Member[balancer.State]

// membersOf returns one member for each name. They are sorted, as the children come
// in no order, and a cluster rebuilds nothing for a list that it has already.
func membersOf(children []endpointsharding.ChildState) []member {
	children = slices.Clone(children)
	slices.SortFunc(children, func(a, b endpointsharding.ChildState) int {
		return cmp.Or(
			cmp.Compare(nameOf(a.Endpoint), nameOf(b.Endpoint)),
			cmp.Compare(unfitness(a.State), unfitness(b.State)),
			cmp.Compare(a.Endpoint.Addresses[0].Addr, b.Endpoint.Addresses[0].Addr))
	})
	children = slices.CompactFunc(children, func(a, b endpointsharding.ChildState) bool {
		return nameOf(a.Endpoint) == nameOf(b.Endpoint)
	})

	// Weights from xDS add up to 2^31 or so. They are scaled down to fit an int of
	// 32 bits, on every CPU, so that all clients agree.
	var total uint64
	for _, c := range children {
		total += weightOf(c.Endpoint)
	}
	divisor := total/(math.MaxInt32-uint64(len(children))) + 1

	members := make([]member, len(children))
	for i, c := range children {
		members[i] = member{Name: nameOf(c.Endpoint), Weight: int(max(weightOf(c.Endpoint)/divisor, 1)), Value: c.State}
	}
	return members
}

func lacksAddress(e resolver.Endpoint) bool { return len(e.Addresses) == 0 || nameOf(e) == "" }

func nameOf(e resolver.Endpoint) string { return cmp.Or(ringhash.HashKey(e), e.Addresses[0].Addr) }

func weightOf(e resolver.Endpoint) uint64 { return uint64(max(weight.FromEndpoint(e).Weight, 1)) }

// unfitness orders endpoints that share a name, as when one replaces another.
func unfitness(s balancer.State) int {
	switch s.ConnectivityState {
	case connectivity.Ready:
		return 0
	case connectivity.TransientFailure:
		return 2
	}
	return 1
}

// namesIn returns the names of the members that are in one of the states.
func namesIn(members []member, states ...connectivity.State) []string {
	var names []string
	for _, m := range members {
		if slices.Contains(states, m.Value.ConnectivityState) {
			names = append(names, m.Name)
		}
	}
	return names
}
