package grpc

import (
	"context"
	"encoding/json"
	"net"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"
	"google.golang.org/grpc/serviceconfig"

	"github.com/chash/chash/internal/testkit"
)

// A channel is a real one, tapped for its policy's picker. Whatever their
// addresses, all its connections lead to one server on loopback.
type channel struct {
	balancer.ClientConn
	picker    atomic.Pointer[balancer.Picker]
	addresses sync.Map     // by SubConn
	updates   atomic.Int64 // of the picker, since the first that was ready
	conn      *grpc.ClientConn
	close     func()
}

func (c *channel) NewSubConn(addrs []resolver.Address, opts balancer.NewSubConnOptions) (balancer.SubConn, error) {
	sc, err := c.ClientConn.NewSubConn(addrs, opts) //nolint:staticcheck // deprecated only for many addresses
	c.addresses.Store(sc, addrs[0].Addr)
	return sc, err
}

func (c *channel) UpdateState(s balancer.State) {
	c.picker.Store(&s.Picker)
	if s.ConnectivityState == connectivity.Ready {
		c.updates.Add(1)
	}
	c.ClientConn.UpdateState(s)
}

// A tap builds a policy on a channel.
type tap struct {
	balancer.Builder
	channel *channel
}

func (tap) Name() string { return "tap" }

func (t tap) ParseConfig(text json.RawMessage) (serviceconfig.LoadBalancingConfig, error) {
	if parser, ok := t.Builder.(balancer.ConfigParser); ok {
		return parser.ParseConfig(text)
	}
	return struct {
		serviceconfig.LoadBalancingConfig
	}{}, nil
}

func (t tap) Build(cc balancer.ClientConn, opts balancer.BuildOptions) balancer.Balancer {
	t.channel.ClientConn = cc
	return t.Builder.Build(t.channel, opts)
}

func open(b *testing.B, p policy, addresses []string) *channel {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Must(b, err)
	server := grpc.NewServer()
	healthpb.RegisterHealthServer(server, health.NewServer())
	go func() { _ = server.Serve(l) }()

	var list resolver.State
	for _, a := range addresses {
		list.Addresses = append(list.Addresses, resolver.Address{Addr: a})
	}
	r := manual.NewBuilderWithScheme("bench")
	r.InitialState(list)

	c := new(channel)
	balancer.Register(tap{p.builder, c})
	conn, err := grpc.NewClient("bench:///service",
		grpc.WithResolvers(r),
		grpc.WithDefaultServiceConfig(`{"loadBalancingConfig": [{"tap": `+p.config+`}]}`),
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, "tcp", l.Addr().String())
		}))
	testkit.Must(b, err)
	conn.Connect()
	c.conn = conn
	c.close = func() {
		_ = conn.Close()
		server.Stop()
	}
	return c
}

// owners returns the address that each call goes to, and waits for those that connect.
func (c *channel) owners(b *testing.B, calls []balancer.PickInfo) []string {
	owners := make([]string, 0, len(calls))
	for deadline := time.Now().Add(time.Minute); len(owners) < len(calls); {
		result, err := balancer.PickResult{}, balancer.ErrNoSubConnAvailable
		if picker := c.picker.Load(); picker != nil {
			result, err = pick(*picker, calls[len(owners)])
		}
		switch {
		case err == nil:
			address, _ := c.addresses.Load(result.SubConn)
			owners = append(owners, address.(string))
		case time.Now().After(deadline):
			b.Fatal(err)
		default:
			time.Sleep(100 * time.Microsecond)
		}
	}
	return owners
}

// pick is all that a policy does for one call.
func pick(p balancer.Picker, call balancer.PickInfo) (balancer.PickResult, error) {
	result, err := p.Pick(call)
	if result.Done != nil {
		result.Done(balancer.DoneInfo{})
	}
	return result, err
}
