package chashgrpc

import (
	"context"
	"fmt"
	"maps"
	"testing"

	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/resolver"
)

func TestWhereTheKeyComesFrom(t *testing.T) {
	p := newPool(t, `{"requestHashHeader": "X-User"}`, endpoints("a", "b", "c", "d")...)
	owner := amongNames("a", "b", "c", "d")
	for i := range 20 {
		key := fmt.Sprint("user:", i)
		header := metadata.AppendToOutgoingContext(t.Context(), "x-USER", key)
		for _, c := range []struct {
			ctx context.Context
			key string
		}{
			{header, key},
			{WithKey(header, ""), key},
			{WithKey(header, key+"!"), key + "!"},
			{metadata.AppendToOutgoingContext(header, "x-user", "more"), key + ",more"},
		} {
			if got, err := p.call(c.ctx); got != owner(c.key) {
				t.Errorf("%q went to %q, want %q: %v", c.key, got, owner(c.key), err)
			}
		}
	}
}

func TestCallsWithoutAKeyFollowTheWeights(t *testing.T) {
	eachMode(t, func(t *testing.T, config string) {
		p := newPool(t, config, endpoint("a"), endpoint("b"), weighing(4, "c"), weighing(60, "d"))
		p.servers["d"].gate.Lock() // it stays connecting
		defer p.servers["d"].gate.Unlock()
		p.await(connectivity.Ready, "a", "b", "c")
		counts := map[string]int{}
		for range 600 {
			got, err := p.call(t.Context())
			must(t, err)
			counts[got]++
		}
		if min(counts["a"], counts["b"]) < 40 || counts["c"] < 320 { // over six standard deviations
			t.Errorf("calls by server: %v, want about 100, 100 and 400", counts)
		}
	})
}

// wantStreams opens twelve streams for a key, and counts them by server.
func (p *pool) wantStreams(key string, want map[string]int) {
	p.Helper()
	ctx, cancel := context.WithTimeout(p.keyed(key), patience)
	got := map[string]int{}
	for range 12 {
		got[p.stream(ctx)]++
	}
	cancel()
	if !maps.Equal(got, want) {
		p.Errorf("streams by server: %v, want %v", got, want)
	}
	p.eventually("their leases end", func() bool { return p.load("a", "b", "c") == 0 })
}

func TestAHotKeyOverflows(t *testing.T) {
	p := newPool(t, `{}`, endpoints("a", "b", "c")...)
	p.await(connectivity.Ready, "a", "b", "c")
	for _, c := range []struct {
		config string
		want   map[string]int
	}{
		{`{"loadFactor": 1.5, "headroom": 0}`, map[string]int{"a": 6, "b": 6}}, // 1.5 × 12 / 3
		{`{"loadFactor": 1.5}`, map[string]int{"a": 10, "b": 2}},
		{`{"loadFactor": 1, "headroom": 0}`, map[string]int{"a": 4, "b": 4, "c": 4}},
		{`{}`, map[string]int{"a": 12}},
	} {
		p.resolver.UpdateState(resolver.State{
			Endpoints:     endpoints("a", "b", "c"),
			ServiceConfig: p.resolver.CC().ParseServiceConfig(serviceConfig(c.config)),
		})
		p.wantStreams(keyRanking("a", "b", "c"), c.want)
	}
}

func TestOverflowDoesNotWaitForAServerThatIsConnecting(t *testing.T) {
	p := newPool(t, `{"loadFactor": 1.5, "headroom": 0}`, endpoints("a", "b", "c")...)
	p.servers["b"].gate.Lock()
	defer p.servers["b"].gate.Unlock()
	p.await(connectivity.Ready, "a", "c")
	p.wantStreams(keyRanking("a", "b", "c"), map[string]int{"a": 9, "c": 3}) // 1.5 × 12 / 2
}
