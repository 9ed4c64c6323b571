package chashgrpc

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/balancer/base"
	"google.golang.org/grpc/balancer/endpointsharding"
	"google.golang.org/grpc/balancer/pickfirst"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/serviceconfig"

	"github.com/chash/chash"
)

//nolint:gochecknoinits // gRPC takes policies only while a program initializes.
func init() { balancer.Register(builder{}) }

type builder struct{}

func (builder) Name() string { return "chash" }

func (builder) ParseConfig(text json.RawMessage) (serviceconfig.LoadBalancingConfig, error) {
	return parseConfig(text)
}

func (builder) Build(cc balancer.ClientConn, opts balancer.BuildOptions) balancer.Balancer {
	ready, _ := chash.NewCluster[*backend](chash.MultiProbe{}) // the default options cannot fail
	p := &policy{ClientConn: cc, roster: roster{ready: ready}}
	p.Balancer = endpointsharding.NewBalancer(p, opts, balancer.Get(pickfirst.Name).Build, endpointsharding.Options{})
	return p
}

// A policy stands between a channel and an endpointsharding balancer, which keeps a
// connection to each endpoint. It copies their states into a roster.
type policy struct {
	balancer.ClientConn // the channel, above
	balancer.Balancer   // endpointsharding, below

	mu          sync.Mutex // not held in a call to Balancer, which may call UpdateState
	roster      roster
	config      config
	router      *chash.Router[*backend] // nil if loads are not bounded
	resolverErr error                   // why there may be no endpoints
}

// UpdateClientConnState takes the resolver's endpoints and the config.
func (p *policy) UpdateClientConnState(s balancer.ClientConnState) error {
	var usable []resolver.Endpoint
	var lack error
	for i, e := range s.ResolverState.Endpoints {
		if len(e.Addresses) == 0 || nameOf(e) == "" {
			lack = fmt.Errorf("endpoint %d has no address", i)
			continue
		}
		e.Addresses = slices.Clone(e.Addresses) // for idOf
		usable = append(usable, e)
	}
	s.ResolverState.Endpoints = usable
	c, _ := s.BalancerConfig.(config) // there is none if the policy was chosen by name alone
	if err := p.configure(c, lack); err != nil {
		return err
	}
	return p.Balancer.UpdateClientConnState(balancer.ClientConnState{
		ResolverState: pickfirst.EnableHealthListener(s.ResolverState),
	})
}

func (p *policy) configure(c config, resolverErr error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case c.factor == 0:
		p.router = nil
	case c.factor != p.config.factor:
		router, err := chash.NewRouter(p.roster.ready, c.factor)
		if err != nil {
			return err
		}
		p.router = router
	}
	if p.router != nil {
		p.router.SetHeadroom(c.headroom)
	}
	p.config, p.resolverErr = c, resolverErr
	return nil
}

// ResolverError leaves the last endpoints in use. Without any, calls fail with err.
func (p *policy) ResolverError(err error) {
	p.mu.Lock()
	p.resolverErr = err
	p.mu.Unlock()
	p.Balancer.ResolverError(err)
}

// UpdateState takes the state of all endpoints from below, and hands up a picker.
func (p *policy) UpdateState(s balancer.State) {
	p.mu.Lock()
	defer p.mu.Unlock()
	children := endpointsharding.ChildStatesFromPicker(s.Picker)
	err := p.roster.update(children)
	if len(children) == 0 {
		err = noEndpoints(p.resolverErr)
	}
	if err != nil {
		p.ClientConn.UpdateState(balancer.State{
			ConnectivityState: connectivity.TransientFailure,
			Picker:            base.NewErrPicker(err),
		})
		return
	}
	s.Picker = &picker{
		ready:    p.roster.ready,
		owners:   p.roster.owners,
		router:   p.router,
		header:   p.config.header,
		fallback: s.Picker,
	}
	p.ClientConn.UpdateState(s)
}

// noEndpoints does not wrap the cause: if that were a status, even calls that wait
// for ready would fail with it.
func noEndpoints(cause error) error {
	text := "chash: the resolver gave no endpoints"
	if cause != nil {
		text += ": " + cause.Error()
	}
	return errors.New(text)
}
