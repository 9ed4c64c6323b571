package grpc

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/authzed/consistent"
	"github.com/cespare/xxhash/v2"
	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/balancer/ringhash"
	"google.golang.org/grpc/metadata"

	"github.com/chash/chash/adapter/chashgrpc"
	"github.com/chash/chash/internal/testkit"
)

type policy struct {
	name    string
	builder balancer.Builder
	config  string
	withKey func(context.Context, string) context.Context
}

// policies returns the three that place keys, and then two more ways to use chash.
// ringhash takes a key only from a header, and authzed only from the context.
func policies() []policy {
	const byHeader = `{"requestHashHeader": "key"}`
	inHeader := func(ctx context.Context, key string) context.Context {
		return metadata.AppendToOutgoingContext(ctx, "key", key)
	}
	forAuthzed := func(ctx context.Context, key string) context.Context {
		return context.WithValue(ctx, consistent.CtxKey, []byte(key))
	}
	return []policy{
		{"chash", balancer.Get("chash"), `{}`, chashgrpc.WithKey},
		{"authzed", consistent.NewBuilder(xxhash.Sum64), `{}`, forAuthzed},
		{"ringhash", balancer.Get(ringhash.Name), byHeader, inHeader},
		{"chash-header", balancer.Get("chash"), byHeader, inHeader},
		{"chash-bounded", balancer.Get("chash"), `{"loadFactor": 1.25}`, chashgrpc.WithKey},
	}
}

func (p policy) calls(n int) (calls []balancer.PickInfo) {
	for _, key := range testkit.Keys(n) {
		calls = append(calls, balancer.PickInfo{Ctx: p.withKey(context.Background(), key)})
	}
	return calls
}

func BenchmarkPick(b *testing.B) {
	for _, size := range []int{5, 100} {
		for _, p := range policies() {
			b.Run(fmt.Sprintf("%d/%s", size, p.name), func(b *testing.B) {
				c, calls := open(b, p, testkit.Names(testkit.Nodes(size))), p.calls(testkit.KeyCount)
				defer c.close()
				c.owners(b, calls)
				picker := *c.picker.Load()
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					if _, err := pick(picker, calls[i%testkit.KeyCount]); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// BenchmarkBalance reports two means over fleets, of which each round has a new one: how far the
// busiest server is over its share, and how many keys move between the old servers when one joins.
func BenchmarkBalance(b *testing.B) {
	const keysPerServer = 20_000 // chance alone then adds about 1%
	for _, size := range []int{5, 20} {
		for _, p := range policies()[:3] {
			b.Run(fmt.Sprintf("%d/%s", size, p.name), func(b *testing.B) {
				calls := p.calls(size * keysPerServer)
				owners := func(addresses []string) []string {
					c := open(b, p, addresses)
					defer c.close()
					return c.owners(b, calls)
				}
				var fleets, over, strayed int
				for ; b.Loop(); fleets++ {
					addresses := testkit.Names(testkit.Nodes((fleets + 1) * (size + 1)))[fleets*(size+1):]
					before, after := owners(addresses[:size]), owners(addresses)
					counts := map[string]int{}
					for i, owner := range before {
						counts[owner]++
						if after[i] != owner && after[i] != addresses[size] {
							strayed++
						}
					}
					over += slices.Max(slices.Collect(maps.Values(counts))) - keysPerServer
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(100*float64(over)/float64(fleets*keysPerServer), "%-over-share")
				b.ReportMetric(100*float64(strayed)/float64(fleets*len(calls)), "%-moved-needlessly")
			})
		}
	}
}
