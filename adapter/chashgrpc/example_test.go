package chashgrpc_test

import (
	"context"
	"fmt"
	"net"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/resolver"
	"google.golang.org/grpc/resolver/manual"

	"github.com/chash/chash/adapter/chashgrpc"
)

// Every call for one user goes to one server.
func Example() {
	target, stop := serve(3) // such as "dns:///users.example:443"
	defer stop()
	creds := insecure.NewCredentials()

	conn, err := grpc.NewClient(target,
		grpc.WithTransportCredentials(creds),
		grpc.WithDefaultServiceConfig(`{"loadBalancingConfig": [{"chash": {}}]}`))
	if err != nil {
		panic(err)
	}
	defer func() { _ = conn.Close() }()

	ctx := context.Background()
	ctx = chashgrpc.WithKey(ctx, "user:42")
	fmt.Println("servers used:", serversUsed(ctx, conn))
	// Output: servers used: 1
}

// The key comes from a header, loads are bounded, and a server that says it is
// not serving is passed over. The client must import grpc's package health.
func Example_config() {
	target, stop := serve(3)
	defer stop()

	const config = `{
		"loadBalancingConfig": [{"chash": {"requestHashHeader": "x-user", "loadFactor": 1.25, "headroom": 4}}],
		"healthCheckConfig": {"serviceName": ""}
	}`
	conn, err := grpc.NewClient(target,
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultServiceConfig(config))
	if err != nil {
		panic(err)
	}
	defer func() { _ = conn.Close() }()

	ctx := metadata.AppendToOutgoingContext(context.Background(), "x-user", "42")
	fmt.Println("servers used:", serversUsed(ctx, conn))
	// Output: servers used: 1
}

// A call that one server answers with UNAVAILABLE is retried at the next in its key's rank.
func ExampleRetryElsewhere() {
	target, stop := serve(3)
	defer stop()
	creds := insecure.NewCredentials()

	const config = `{
		"loadBalancingConfig": [{"chash": {}}],
		"methodConfig": [{"name": [{}], "retryPolicy": {
			"maxAttempts": 3, "retryableStatusCodes": ["UNAVAILABLE"],
			"initialBackoff": "0.01s", "maxBackoff": "0.1s", "backoffMultiplier": 2
		}}]
	}`
	conn, err := grpc.NewClient(target,
		grpc.WithTransportCredentials(creds),
		grpc.WithDefaultServiceConfig(config),
		grpc.WithChainUnaryInterceptor(chashgrpc.RetryElsewhere),
		grpc.WithChainStreamInterceptor(chashgrpc.RetryStreamElsewhere))
	if err != nil {
		panic(err)
	}
	defer func() { _ = conn.Close() }()

	fmt.Println("servers used:", serversUsed(chashgrpc.WithKey(context.Background(), "user:42"), conn))
	// Output: servers used: 1
}

// serversUsed makes twenty calls, and returns how many servers they went to.
func serversUsed(ctx context.Context, conn *grpc.ClientConn) int {
	used := map[string]bool{}
	for range 20 {
		var server peer.Peer
		_, err := healthpb.NewHealthClient(conn).Check(ctx, nil, grpc.Peer(&server))
		if err != nil {
			panic(err)
		}
		used[server.Addr.String()] = true
	}
	return len(used)
}

// serve listens at n addresses, and returns a target that resolves to them.
func serve(n int) (target string, stop func()) {
	server := grpc.NewServer()
	healthpb.RegisterHealthServer(server, health.NewServer())
	var list resolver.State
	for range n {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			panic(err)
		}
		go func() { _ = server.Serve(l) }()
		list.Addresses = append(list.Addresses, resolver.Address{Addr: l.Addr().String()})
	}
	r := manual.NewBuilderWithScheme("example")
	r.InitialState(list)
	resolver.Register(r)
	return "example:///users", server.Stop
}
