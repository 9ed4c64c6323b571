package chashgrpc

import (
	"context"
	"errors"
	"fmt"
	"net"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"
	"google.golang.org/grpc/status"

	"github.com/chash/chash"
)

const patience = 10 * time.Second

// A server listens on loopback. Clients know it by a name, which makes the
// placement the same in every run.
type server struct {
	name   string
	health *health.Server
	grpc   *grpc.Server

	address atomic.Pointer[string] // nil while it is stopped
	gate    sync.RWMutex           // lock it to hold up those who connect
	refuses atomic.Bool            // it answers calls with UNAVAILABLE
	asked   func()
}

func (s *server) start(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	g, address := grpc.NewServer(grpc.UnknownServiceHandler(s.handle)), l.Addr().String()
	healthpb.RegisterHealthServer(g, s.health)
	go func() { _ = g.Serve(l) }()
	s.grpc = g
	s.address.Store(&address)
}

// handle serves any method but those of health.
func (s *server) handle(_ any, stream grpc.ServerStream) error {
	s.asked()
	if s.refuses.Load() {
		return status.Error(codes.Unavailable, "refused")
	}
	return stream.SendMsg(new(healthpb.HealthCheckResponse))
}

func (s *server) stop() {
	s.address.Store(nil)
	s.grpc.Stop()
}

func (s *server) dial(ctx context.Context) (net.Conn, error) {
	s.gate.RLock()
	defer s.gate.RUnlock()
	address := s.address.Load()
	if address == nil {
		return nil, errors.New("it is stopped")
	}
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", *address)
	if err != nil {
		return nil, err
	}
	return namedConn{conn, s.name}, nil
}

type namedConn struct {
	net.Conn
	name string
}

func (c namedConn) RemoteAddr() net.Addr { return &net.UnixAddr{Name: c.name} }

// A spy is the policy under another name, and keeps the last one that it built.
type spy struct {
	builder
	built atomic.Pointer[policy]
}

func (*spy) Name() string { return "spy" }

func (s *spy) Build(cc balancer.ClientConn, opts balancer.BuildOptions) balancer.Balancer {
	b := s.builder.Build(cc, opts)
	s.built.Store(b.(*policy))
	return b
}

// A pool is the servers "a" to "d" and a channel to them, which connects at the first
// call. When the test ends, it checks that no lease and no goroutine is left.
type pool struct {
	*testing.T
	servers  map[string]*server
	resolver *manual.Resolver
	conn     *grpc.ClientConn
	spy      spy
	asked    chan string // the servers whose handle was called
}

func serviceConfig(config string) string {
	return `{"loadBalancingConfig": [{"spy": ` + config + `}], "healthCheckConfig": {"serviceName": "checked"},
		"methodConfig": [{"name": [{"service": "retried"}], "retryPolicy": {"maxAttempts": 5, "backoffMultiplier": 1,
			"initialBackoff": "0.001s", "maxBackoff": "0.001s", "retryableStatusCodes": ["UNAVAILABLE"]}}]}`
}

func newPool(t *testing.T, config string, list ...resolver.Endpoint) *pool {
	goroutines := runtime.NumGoroutine()
	p := &pool{T: t, servers: map[string]*server{}, resolver: manual.NewBuilderWithScheme("test")}
	p.asked = make(chan string, 100)
	for _, name := range []string{"a", "b", "c", "d"} {
		s := &server{name: name, health: health.NewServer()}
		s.health.SetServingStatus("checked", healthpb.HealthCheckResponse_SERVING)
		s.asked = func() { p.asked <- name }
		s.start(t)
		p.servers[name] = s
	}
	balancer.Register(&p.spy)
	p.resolver.InitialState(resolver.State{Endpoints: list})
	const pause = 10 * time.Millisecond
	var err error
	p.conn, err = grpc.NewClient("test:///service",
		grpc.WithResolvers(p.resolver),
		grpc.WithChainUnaryInterceptor(RetryElsewhere),
		grpc.WithChainStreamInterceptor(RetryStreamElsewhere),
		grpc.WithDefaultServiceConfig(serviceConfig(config)),
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(func(ctx context.Context, name string) (net.Conn, error) {
			return p.servers[name].dial(ctx)
		}),
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: pause, Multiplier: 1, MaxDelay: pause},
			MinConnectTimeout: patience,
		}))
	must(t, err)
	t.Cleanup(func() {
		p.eventually("all leases end", func() bool { return p.load("a", "b", "c", "d") == 0 })
		must(t, p.conn.Close())
		for _, s := range p.servers {
			s.stop()
		}
		p.eventually("all goroutines end", func() bool { return runtime.NumGoroutine() <= goroutines })
	})
	return p
}

// eachMode runs a test without bounded loads, and with them.
func eachMode(t *testing.T, test func(t *testing.T, config string)) {
	t.Run("plain", func(t *testing.T) { test(t, `{}`) })
	t.Run("bounded", func(t *testing.T) { test(t, `{"loadFactor": 1.25}`) })
}

func endpoint(addresses ...string) (e resolver.Endpoint) {
	for _, a := range addresses {
		e.Addresses = append(e.Addresses, resolver.Address{Addr: a})
	}
	return e
}

func endpoints(names ...string) (list []resolver.Endpoint) {
	for _, name := range names {
		list = append(list, endpoint(name))
	}
	return list
}

func (p *pool) load(names ...string) (sum int) {
	policy := p.spy.built.Load()
	policy.mu.Lock()
	defer policy.mu.Unlock()
	for _, name := range names {
		if policy.router != nil {
			sum += policy.router.Load(name)
		}
	}
	return sum
}

// await waits until the policy has seen the named members reach a state.
func (p *pool) await(state connectivity.State, names ...string) {
	p.Helper()
	for _, name := range names {
		p.eventually(fmt.Sprint(name, " is ", state), func() bool {
			policy := p.spy.built.Load()
			policy.mu.Lock()
			defer policy.mu.Unlock()
			b := policy.roster.backends[name]
			return b != nil && b.state.Load().ConnectivityState == state
		})
	}
}

func (p *pool) eventually(what string, done func() bool) {
	p.Helper()
	p.conn.Connect()
	for deadline := time.Now().Add(patience); p.spy.built.Load() == nil || !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("gave up waiting until %s", what)
		}
	}
}

// call returns the server that answered.
func (p *pool) call(ctx context.Context, opts ...grpc.CallOption) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var from peer.Peer
	_, err := healthpb.NewHealthClient(p.conn).Check(ctx, nil, append(opts, grpc.Peer(&from))...)
	if err != nil {
		return "", err
	}
	return from.Addr.String(), nil
}

// stream opens a stream that lasts as long as ctx, and returns its server.
func (p *pool) stream(ctx context.Context) string {
	p.Helper()
	stream, err := healthpb.NewHealthClient(p.conn).Watch(ctx, nil)
	must(p.T, err)
	from, _ := peer.FromContext(stream.Context())
	go func() { // gRPC ends a stream only when it is read to its end, or cancelled
		for err == nil {
			_, err = stream.Recv()
		}
	}()
	return from.Addr.String()
}

func (p *pool) keyed(key string) context.Context { return WithKey(p.Context(), key) }

// wantOwners checks where many keys go.
func (p *pool) wantOwners(owner func(key string) string) {
	p.Helper()
	for i := range 60 {
		key := fmt.Sprint("user:", i)
		if got, err := p.call(p.keyed(key)); got != owner(key) {
			p.Fatalf("%s went to %q, want %q: %v", key, got, owner(key), err)
		}
	}
}

// among returns the owners that MultiProbe gives.
func among(nodes ...chash.Node) func(key string) string {
	l, err := chash.MultiProbe{}.New(nodes)
	if err != nil {
		panic(err)
	}
	return l.Locate
}

func amongNames(names ...string) func(key string) string { return among(chash.Nodes(names...)...) }

// keyRanking returns a key that ranks the names in the order given.
func keyRanking(names ...string) string {
	for i := 0; ; i++ {
		key, fits := fmt.Sprint("key:", i), true
		for at, name := range names {
			fits = fits && amongNames(names[at:]...)(key) == name
		}
		if fits {
			return key
		}
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
