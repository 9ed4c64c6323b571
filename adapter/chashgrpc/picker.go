package chashgrpc

import (
	"context"
	"math/rand/v2"
	"slices"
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

// A picker chooses a member, and leaves the call to that member's own picker. The clusters
// and states may be newer than the picker, or half changed. That strands no call that is told
// to wait, because each change is followed by a new picker, which wakes them all.
type picker struct {
	ready, owners *cluster                // those of the roster
	router        *chash.Router[*backend] // over ready; nil if loads are not bounded
	header        string
	fallback      balancer.Picker // for when all are down: it says why
}

type lease = chash.Lease[*backend]

func (p *picker) Pick(info balancer.PickInfo) (balancer.PickResult, error) {
	past, _ := info.Ctx.Value(historyKey{}).(*history)
	key := p.keyOf(info.Ctx)
	tried := past.names()
	chosen, ok := p.choose(key, tried)
	if !ok && len(tried) > 0 { // all have answered, so start again
		tried = nil
		chosen, ok = p.choose(key, tried)
	}
	if !ok {
		return p.fallback.Pick(info)
	}

	result, err := chosen.Value.pick(info)
	if err != nil {
		chosen.Release()
	} else if p.router != nil || past != nil {
		result.Done = ending(chosen, past, tried, result.Done)
	}
	return result, err
}

// choose returns an untried member, with a lease if it is ready and loads are bounded. It is
// one that is connecting only if that is the owner at a first attempt, or if no other is left.
func (p *picker) choose(key string, tried []string) (lease, bool) {
	wantsOwner := key != "" && len(tried) == 0
	if key == "" {
		key = strconv.FormatUint(rand.Uint64(), 32) // unlike round robin, this follows the weights
	}
	first, ok := firstUntried(p.owners, key, tried)
	if !ok || wantsOwner && p.router == nil {
		return lease{Member: first}, ok
	}

	var chosen lease
	if p.router != nil {
		chosen, ok = p.router.AcquireExcept(key, tried...)
	} else {
		chosen.Member, ok = firstUntried(p.ready, key, tried)
	}
	// Only an owner that is ready and full gives up its key.
	if !ok || wantsOwner && chosen.Name != first.Name && (!chosen.Overflowed() || !first.Value.isReady()) {
		chosen.Release()
		return lease{Member: first}, true
	}
	return chosen, true
}

func firstUntried(c *cluster, key string, tried []string) (chash.Member[*backend], bool) {
	if len(tried) == 0 {
		return c.Lookup(key)
	}
	for _, m := range c.Replicas(nil, key, len(tried)+1) {
		if !slices.Contains(tried, m.Name) {
			return m, true
		}
	}
	return chash.Member[*backend]{}, false
}

// ending returns what to do when an attempt at chosen ends. It does not ask for the error, which
// is nil if a stream was refused while it sent. After a success, nobody reads the history.
func ending(chosen lease, past *history, tried []string, done func(balancer.DoneInfo)) func(balancer.DoneInfo) {
	return func(info balancer.DoneInfo) {
		chosen.Release()
		if past != nil && info.BytesReceived {
			past.set(append(slices.Clip(tried), chosen.Name))
		}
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

func (b *backend) isReady() bool { return b.state.Load().ConnectivityState == connectivity.Ready }

// pick makes a call wait unless b is ready. If it has just failed, the next picker knows another.
func (b *backend) pick(info balancer.PickInfo) (balancer.PickResult, error) {
	s := b.state.Load()
	if s.ConnectivityState != connectivity.Ready {
		return balancer.PickResult{}, balancer.ErrNoSubConnAvailable
	}
	return s.Picker.Pick(info)
}
