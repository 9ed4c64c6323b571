package chashgrpc

import (
	"errors"
	"math"
	"testing"

	"google.golang.org/grpc/balancer"
	"google.golang.org/grpc/balancer/base"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/grpc/resolver"

	"github.com/chash/chash"
)

func childIn(state connectivity.State, e resolver.Endpoint, p balancer.Picker) child {
	return child{Endpoint: e, State: balancer.State{ConnectivityState: state, Picker: p}}
}

// pickerOver returns a picker with bounded loads, for states that a channel would pass through too quickly.
func pickerOver(t *testing.T, children ...child) *picker {
	ready, err := chash.NewCluster[*backend](chash.MultiProbe{})
	must(t, err)
	r := roster{ready: ready}
	must(t, r.update(children))
	router, err := chash.NewRouter(ready, 1)
	must(t, err)
	return &picker{ready: ready, owners: r.owners, router: router}
}

type donePicker func(balancer.DoneInfo)

func (done donePicker) Pick(balancer.PickInfo) (balancer.PickResult, error) {
	return balancer.PickResult{Done: done}, nil
}

func TestAServerThatHasFailedGetsNoKeysFromANewList(t *testing.T) {
	p := pickerOver(t,
		childIn(connectivity.TransientFailure, endpoint("a"), nil),
		childIn(connectivity.Ready, endpoint("b"), donePicker(nil)))
	if _, err := p.Pick(balancer.PickInfo{Ctx: WithKey(t.Context(), keyRanking("a", "b"))}); err != nil {
		t.Errorf("the call does not go to b: %v", err)
	}
}

func TestAKeyWaitsForItsOwnerToConnectThoughTheNextServerIsFull(t *testing.T) {
	p := pickerOver(t,
		childIn(connectivity.Connecting, endpoint("a"), nil),
		childIn(connectivity.Ready, endpoint("b"), donePicker(nil)),
		childIn(connectivity.Ready, endpoint("c"), donePicker(nil)))
	_, err := p.Pick(balancer.PickInfo{Ctx: WithKey(t.Context(), keyRanking("b", "a", "c"))})
	must(t, err)
	_, err = p.Pick(balancer.PickInfo{Ctx: WithKey(t.Context(), keyRanking("a", "b", "c"))})
	if !errors.Is(err, balancer.ErrNoSubConnAvailable) {
		t.Errorf("the call does not wait: %v", err)
	}
}

func TestAPickThatFailsLeavesNoLoad(t *testing.T) {
	refused := errors.New("refused")
	p := pickerOver(t, childIn(connectivity.Ready, endpoint("a"), base.NewErrPicker(refused)))
	if _, err := p.Pick(balancer.PickInfo{Ctx: t.Context()}); !errors.Is(err, refused) || p.router.Load("a") != 0 {
		t.Errorf("got %v, and a load of %d", err, p.router.Load("a"))
	}
}

func TestAMembersOwnPickerHearsThatItsCallIsDone(t *testing.T) {
	heard := 0
	p := pickerOver(t, childIn(connectivity.Ready, endpoint("a"), donePicker(func(balancer.DoneInfo) { heard++ })))
	result, err := p.Pick(balancer.PickInfo{Ctx: t.Context()})
	must(t, err)
	result.Done(balancer.DoneInfo{})
	if heard != 1 {
		t.Errorf("it heard so %d times", heard)
	}
}

// Clients on 32-bit and 64-bit CPUs must have the same weights to agree.
func TestLargeWeightsAreScaledToFit32Bits(t *testing.T) {
	p := pickerOver(t,
		childIn(connectivity.Ready, weighing(3<<30, "a"), nil),
		childIn(connectivity.Ready, weighing(3<<29, "b"), nil))
	members := p.ready.Live()
	if a, b := int64(members[0].Weight), int64(members[1].Weight); a+b > math.MaxInt32 || a != 2*b {
		t.Errorf("the weights are %d and %d", a, b)
	}
}
