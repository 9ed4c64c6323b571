package chashgrpc

import (
	"context"
	"math/rand/v2"
	"strconv"
	"strings"

	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/metadata"

	"github.com/chash/chash"
)

type contextKey struct{}

// WithKey returns a context whose calls go to the owner of key. Unless it is empty,
// the key overrides that of any header. It is not sent to the server.
func WithKey(ctx context.Context, key string) context.Context {
	return context.WithValue(ctx, contextKey{}, key)
}

// A picker chooses a member, and leaves the call to that member's own picker, which
// makes it wait if need be. The cluster may be newer than the picker. That strands
// no call, because each change is followed by a new picker, which wakes them all.
type picker struct {
	cluster    *chash.Cluster[balancer.State]
	router     *chash.Router[balancer.State] // nil if loads are not bounded
	header     string
	connecting []string        // the members that are neither ready nor down
	roundRobin balancer.Picker // over those that are ready; if none is, it waits or says why
}

func (p *picker) Pick(info balancer.PickInfo) (balancer.PickResult, error) {
	key := p.keyOf(info.Ctx)
	keyless := key == ""
	if keyless {
		key = strconv.FormatUint(rand.Uint64(), 32) // unlike round robin, this follows the weights
	}
	if p.router != nil {
		return p.pickBounded(info, key, keyless)
	}
	owner, ok := p.cluster.Lookup(key)
	if !ok || keyless && !isReady(owner) {
		return p.roundRobin.Pick(info)
	}
	return owner.Value.Picker.Pick(info)
}

func (p *picker) pickBounded(info balancer.PickInfo, key string, keyless bool) (balancer.PickResult, error) {
	lease, ok := p.router.Acquire(key)
	if ok && !isReady(lease.Member) && (keyless || lease.Overflowed()) { // only an owner is worth a wait
		lease.Release()
		lease, ok = p.router.AcquireExcept(key, p.connecting...)
	}
	if !ok {
		return p.roundRobin.Pick(info)
	}
	result, err := lease.Value.Picker.Pick(info)
	if err != nil {
		lease.Release()
		return result, err
	}
	result.Done = releasing(lease, result.Done)
	return result, nil
}

func releasing(lease chash.Lease[balancer.State], done func(balancer.DoneInfo)) func(balancer.DoneInfo) {
	return func(info balancer.DoneInfo) {
		lease.Release()
		if done != nil {
			done(info)
		}
	}
}

func (p *picker) keyOf(ctx context.Context) string {
	key, _ := ctx.Value(contextKey{}).(string)
	if key != "" || p.header == "" {
		return key
	}
	headers, _ := metadata.FromOutgoingContext(ctx)
	return strings.Join(headers[p.header], ",")
}

func isReady(m member) bool { return m.Value.ConnectivityState == connectivity.Ready }
