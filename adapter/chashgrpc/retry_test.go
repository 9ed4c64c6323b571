package chashgrpc

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/connectivity"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
)

const retried = "/retried/Method"

func (p *pool) invoke(ctx context.Context) error {
	return p.conn.Invoke(ctx, retried, new(healthpb.HealthCheckRequest), new(healthpb.HealthCheckResponse))
}

// upload sends until the server has answered, and so is refused while it sends.
func (p *pool) upload(ctx context.Context) error {
	stream, err := p.conn.NewStream(ctx, &grpc.StreamDesc{ClientStreams: true}, retried)
	must(p.T, err)
	for stream.SendMsg(new(healthpb.HealthCheckRequest)) == nil {
		time.Sleep(time.Millisecond)
	}
	return stream.RecvMsg(new(healthpb.HealthCheckResponse))
}

// path returns the servers that a call goes to, and ends in "!" if it fails.
func (p *pool) path(ctx context.Context, call func(context.Context) error) (path string) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := call(ctx)
	for len(p.asked) > 0 {
		path += <-p.asked
	}
	if err != nil {
		path += "!"
	}
	return path
}

func TestARetryGoesDownTheRank(t *testing.T) {
	eachMode(t, func(t *testing.T, config string) {
		p := newPool(t, config, endpoints("a", "b", "c")...)
		p.await(connectivity.Ready, "a", "b", "c")
		ctx := p.keyed(keyRanking("b", "c", "a")) // one for all calls
		for _, c := range []struct{ refusing, want string }{
			{"b", "bc"}, {"bc", "bca"}, {"abc", "bcabc!"}, {"", "b"},
		} {
			for name, s := range p.servers {
				s.refuses.Store(strings.Contains(c.refusing, name))
			}
			unary, streamed := p.path(ctx, p.invoke), p.path(ctx, p.upload)
			if unary != c.want || streamed != c.want {
				t.Errorf("%q refuse: a call went %s, a stream %s, want %s", c.refusing, unary, streamed, c.want)
			}
		}
	})
}

func TestARetryWithoutAKeyGoesElsewhere(t *testing.T) {
	eachMode(t, func(t *testing.T, config string) {
		p := newPool(t, config, weighing(50, "a"), endpoint("b"))
		p.await(connectivity.Ready, "a", "b")
		p.servers["a"].refuses.Store(true)
		for range 10 {
			if got := p.path(t.Context(), p.invoke); got != "ab" && got != "b" {
				t.Errorf("the call went %s", got)
			}
		}
	})
}

func TestARetryWaitsOnlyIfNoOtherServerIsReady(t *testing.T) {
	eachMode(t, func(t *testing.T, config string) {
		p := newPool(t, config, endpoints("a", "b", "c")...)
		ctx := p.keyed(keyRanking("a", "b", "c"))
		p.servers["b"].gate.Lock()
		p.await(connectivity.Ready, "a", "c")
		p.servers["a"].refuses.Store(true)
		if got := p.path(ctx, p.invoke); got != "ac" {
			t.Errorf("the call went %s, want ac", got)
		}
		p.servers["c"].refuses.Store(true)
		time.AfterFunc(50*time.Millisecond, p.servers["b"].gate.Unlock)
		if got := p.path(ctx, p.invoke); got != "acb" && got != "ab" { // ab on a slow machine
			t.Errorf("the call went %s, want acb", got)
		}
	})
}

// gRPC reports an attempt that a GOAWAY or REFUSED_STREAM ended as sent, with no bytes received.
func TestOnlyAnAnswerCountsAgainstAServer(t *testing.T) {
	past := new(history)
	var a lease
	a.Name = "a"
	end := ending(a, past, nil, nil)
	end(balancer.DoneInfo{Err: context.Canceled, BytesSent: true})
	if got := past.names(); got != nil {
		t.Errorf("without an answer: %q", got)
	}
	end(balancer.DoneInfo{BytesSent: true, BytesReceived: true})
	if got := past.names(); !slices.Equal(got, []string{"a"}) {
		t.Errorf("after an answer: %q", got)
	}
}

func TestAStreamsContextHasNoHistory(t *testing.T) {
	p := newPool(t, `{}`, endpoint("a"))
	stream, err := healthpb.NewHealthClient(p.conn).Watch(p.keyed("key"), nil)
	must(t, err)
	if past := stream.Context().Value(historyKey{}); past != nil {
		t.Errorf("got %v", past)
	}
}
