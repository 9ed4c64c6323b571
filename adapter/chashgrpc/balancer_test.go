package chashgrpc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/experimental/balancer/weight"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/ringhash"
	"google.golang.org/grpc/status"

	"github.com/chash/chash"
)

func TestOnlyADeadServersKeysMoveAndTheyReturn(t *testing.T) {
	eachMode(t, func(t *testing.T, config string) {
		p := newPool(t, config, endpoints("a", "b", "c")...)
		p.wantOwners(amongNames("a", "b", "c"))
		p.stream(p.keyed(keyRanking("b", "a", "c")))

		p.servers["b"].stop()
		p.await(connectivity.TransientFailure, "b")
		p.wantOwners(amongNames("a", "c"))
		p.eventually("the stream's lease ends", func() bool { return p.load("b") == 0 })

		p.servers["b"].start(t)
		p.await(connectivity.Ready, "b")
		p.wantOwners(amongNames("a", "b", "c"))
	})
}

func TestAnUnhealthyServerIsPassedOver(t *testing.T) {
	p := newPool(t, `{}`, endpoints("a", "b", "c")...)
	p.servers["b"].health.SetServingStatus("checked", healthpb.HealthCheckResponse_NOT_SERVING)
	p.wantOwners(amongNames("a", "c"))
	p.servers["b"].health.SetServingStatus("checked", healthpb.HealthCheckResponse_SERVING)
	p.await(connectivity.Ready, "b")
	p.wantOwners(amongNames("a", "b", "c"))
}

func TestACallWaitsForAnOwnerThatIsConnecting(t *testing.T) {
	eachMode(t, func(t *testing.T, config string) {
		p := newPool(t, config, endpoints("a", "b")...)
		a, ctx := p.servers["a"], p.keyed(keyRanking("a", "b"))
		// callThrough makes a call while a's gate is shut, and opens it a little later.
		callThrough := func(when, want string) {
			p.await(connectivity.Ready, "b")
			p.await(connectivity.Connecting, "a")
			for range 20 {
				if got, err := p.call(t.Context()); got != "b" {
					t.Errorf("%s, a call without a key went to %q: %v", when, got, err)
				}
			}
			time.AfterFunc(20*time.Millisecond, a.gate.Unlock)
			if got, err := p.call(ctx); got != want {
				t.Errorf("%s, the call went to %q, want %q: %v", when, got, want, err)
			}
		}
		a.gate.Lock()
		callThrough("at start-up", "a")

		a.gate.Lock()
		a.stop()
		a.start(t)
		callThrough("on a reconnect", "a")

		a.gate.Lock()
		a.stop()
		callThrough("when the reconnect fails", "b")
	})
}

func TestWithEveryServerDown(t *testing.T) {
	eachMode(t, func(t *testing.T, config string) {
		p := newPool(t, config, endpoints("a", "b")...)
		p.servers["a"].stop()
		p.servers["b"].stop()
		p.wantUnavailable("it is stopped")

		answered := make(chan string)
		go func() {
			got, _ := p.call(p.keyed("key"), grpc.WaitForReady(true))
			answered <- got
		}()
		p.servers["b"].start(t)
		if got := <-answered; got != "b" {
			t.Errorf("a call that waits for ready went to %q", got)
		}
	})
}

func (p *pool) wantUnavailable(cause string) {
	p.Helper()
	p.eventually("calls fail with "+cause, func() bool {
		_, err := p.call(p.keyed("key"))
		return status.Code(err) == codes.Unavailable && strings.Contains(err.Error(), cause)
	})
}

func TestAListThatChangesUnderLoad(t *testing.T) {
	eachMode(t, func(t *testing.T, config string) {
		p := newPool(t, config, endpoints("a", "b")...)
		p.await(connectivity.Ready, "a", "b")
		all := amongNames("a", "b", "c", "d")
		var callers sync.WaitGroup
		for range 4 {
			callers.Go(func() {
				for i := range 100 {
					key := fmt.Sprint("user:", i)
					got, err := p.call(p.keyed(key))
					if stays := all(key) <= "b"; err != nil || stays && got != all(key) {
						t.Errorf("%s went to %q: %v", key, got, err)
					}
				}
			})
		}
		lists := [][]string{{"a", "b", "c"}, {"d", "c", "b", "a"}, {"b", "a"}, {"a", "d", "b"}}
		for i := range 24 {
			p.resolver.UpdateState(resolver.State{Endpoints: endpoints(lists[i%len(lists)]...)})
			time.Sleep(2 * time.Millisecond)
		}
		callers.Wait()
		p.wantOwners(amongNames("a", "b", "d"))
	})
}

func TestTroubleWithTheResolver(t *testing.T) {
	p := newPool(t, `{}`)
	p.wantUnavailable("the resolver gave no endpoints")
	p.resolver.CC().ReportError(errors.New("no such host"))
	p.wantUnavailable("no such host")
	p.resolver.UpdateState(resolver.State{Endpoints: []resolver.Endpoint{{}}})
	p.wantUnavailable("endpoint 0 has no address")

	p.resolver.UpdateState(resolver.State{Addresses: endpoint("a", "b", "a").Addresses})
	p.wantOwners(amongNames("a", "b"))
	p.resolver.CC().ReportError(errors.New("no such host"))
	p.wantOwners(amongNames("a", "b"))
	p.resolver.UpdateState(resolver.State{Endpoints: append(endpoints("c", "", "d"), resolver.Endpoint{})})
	p.wantOwners(amongNames("c", "d"))

	p.resolver.UpdateState(resolver.State{})
	p.wantUnavailable("the resolver gave no endpoints")
}

func weighing(w uint32, name string) resolver.Endpoint {
	return weight.Set(endpoint(name), weight.EndpointInfo{Weight: w})
}

func TestWeights(t *testing.T) {
	p := newPool(t, `{}`, weighing(0, "a"), weighing(4, "b"))
	p.wantOwners(among(chash.Node{Name: "a", Weight: 1}, chash.Node{Name: "b", Weight: 4}))

	p.resolver.UpdateState(resolver.State{Endpoints: []resolver.Endpoint{
		weighing(math.MaxUint32, "a"), weighing(math.MaxUint32/3, "b"), weighing(1, "c"),
	}})
	p.wantOwners(among(chash.Node{Name: "a", Weight: 3}, chash.Node{Name: "b", Weight: 1}))
}

func TestAnEndpointIsNamedByItsHashKeyOrFirstAddress(t *testing.T) {
	p := newPool(t, `{}`, ringhash.SetHashKey(endpoint("a"), "shard"), endpoint("c", "d"))
	wantServers := func(ofShard, ofC string) {
		t.Helper()
		servers := map[string]string{"shard": ofShard, "c": ofC}
		p.wantOwners(func(key string) string { return servers[amongNames("shard", "c")(key)] })
	}
	p.servers["c"].stop()
	wantServers("a", "d")

	// b takes over from a, and for a while both are listed.
	p.resolver.UpdateState(resolver.State{Endpoints: []resolver.Endpoint{
		ringhash.SetHashKey(endpoint("b"), "shard"), ringhash.SetHashKey(endpoint("a"), "shard"), endpoint("c", "d"),
	}})
	wantServers("a", "d")
	p.servers["a"].stop()
	p.eventually("b takes over", func() bool {
		got, _ := p.call(p.keyed(keyRanking("shard", "c")))
		return got == "b"
	})
	wantServers("b", "d")
}

func TestANameHasTheWeightOfTheEndpointInUse(t *testing.T) {
	p := newPool(t, `{}`,
		ringhash.SetHashKey(weighing(1, "a"), "b"), ringhash.SetHashKey(weighing(9, "b"), "b"), endpoint("c"))
	p.eventually("a is used", func() bool {
		got, _ := p.call(p.keyed(keyRanking("b", "c")))
		return got == "a"
	})
	p.servers["a"].stop()
	p.eventually("b is used", func() bool {
		got, _ := p.call(p.keyed(keyRanking("b", "c")))
		return got == "b"
	})
	p.wantOwners(among(chash.Node{Name: "b", Weight: 9}, chash.Node{Name: "c"}))
}

func TestEndpointsMayShareTheirAddresses(t *testing.T) {
	both := endpoint("a", "b")
	first := resolver.Endpoint{Addresses: both.Addresses[:1]}
	p := newPool(t, `{}`, both, endpoint("c"))
	p.wantOwners(amongNames("a", "c"))
	p.resolver.UpdateState(resolver.State{Endpoints: []resolver.Endpoint{both, first}})
	p.wantOwners(amongNames("a"))
}

// To make the list again at each change of state would more than double the cost of start-up.
func TestAChangeOfStateKeepsTheList(t *testing.T) {
	p := newPool(t, `{}`, endpoints("a", "b")...)
	backendOfA := func() *backend {
		policy := p.spy.built.Load()
		policy.mu.Lock()
		defer policy.mu.Unlock()
		return policy.roster.backends["a"]
	}
	p.await(connectivity.Ready, "a", "b")
	before := backendOfA()
	p.servers["b"].stop()
	p.await(connectivity.TransientFailure, "b")
	if backendOfA() != before {
		t.Error("the list was made again")
	}
}

func TestLoadsOutlastAChange(t *testing.T) {
	p := newPool(t, `{"loadFactor": 2}`, endpoints("a", "b")...)
	ctx, cancel := context.WithCancel(p.keyed(keyRanking("a", "b")))
	defer cancel()
	p.stream(ctx)
	p.resolver.UpdateState(resolver.State{
		Endpoints:     endpoints("c", "a"),
		ServiceConfig: p.resolver.CC().ParseServiceConfig(serviceConfig(`{"loadFactor": 2, "headroom": 1}`)),
	})
	p.wantOwners(amongNames("a", "c"))
	if got := p.load("a"); got != 1 {
		t.Errorf("a has a load of %d, want 1", got)
	}
}
