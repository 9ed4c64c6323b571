package chashtest

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"pgregory.net/rapid"

	"github.com/chash/chash"
)

// An input is all that a trial leaves to chance.
type input struct {
	nodes     []chash.Node
	shuffled  []chash.Node // the same in another order
	keys      []string     // a few, of any bytes, for the costlier checks
	changed   int          // the node to remove, reweight and lose
	newWeight int
}

func randomInputs(p Promises) *rapid.Generator[input] {
	weight := rapid.Just(1)
	if p.Weighted {
		weight = rapid.IntRange(1, 5)
	}
	node := rapid.Custom(func(t *rapid.T) chash.Node {
		// One port is a prefix of another, to catch labels that run together.
		port := rapid.SampledFrom([]int{11211, 1121, 6379}).Draw(t, "port")
		host := rapid.IntRange(1, 1023).Draw(t, "host")
		name := fmt.Sprintf("10.0.%d.%d:%d", host/256, host%256, port)
		return chash.Node{Name: name, Weight: weight.Draw(t, "weight")}
	})
	bytes := rapid.Map(rapid.SliceOfN(rapid.Byte(), 0, 300), func(b []byte) string { return string(b) })
	keys := rapid.SliceOfN(rapid.OneOf(rapid.String(), bytes), 8, 16)
	return rapid.Custom(func(t *rapid.T) input {
		nodes := rapid.SliceOfNDistinct(node, 1, 12, func(n chash.Node) string { return n.Name }).Draw(t, "nodes")
		return input{
			nodes:     nodes,
			shuffled:  rapid.Permutation(nodes).Draw(t, "order"),
			keys:      append(keys.Draw(t, "keys"), sample()[:24]...),
			changed:   rapid.IntRange(0, len(nodes)-1).Draw(t, "changed node"),
			newWeight: weight.Draw(t, "new weight"),
		}
	})
}

// tryRandom passes inputs to try until it fails, and returns how many it passed.
func tryRandom(inputs *rapid.Generator[input], try func(input) error) (tried int, err error) {
	if flag.Lookup("test.short") == nil || !flag.Parsed() { // rapid.Check would panic
		const lists = 100
		for seed := range lists {
			if err := try(inputs.Example(seed)); err != nil {
				return seed, err
			}
		}
		return lists, nil
	}
	var r recorder
	rapid.Check(&r, func(t *rapid.T) {
		tried++
		if err := try(inputs.Draw(t, "input")); err != nil {
			t.Fatal(err)
		}
	})
	return tried, r.err
}

// A recorder is the rapid.TB that turns rapid's report into an error.
type recorder struct{ err error }

func (r *recorder) Error(args ...any) {
	// The log that this heading announces would only repeat the message.
	report := strings.TrimSuffix(fmt.Sprint(args...), "\nFailed test output:")
	report = strings.Replace(report, fmt.Sprintf("-run=%q ", r.Name()), "", 1)
	r.err = errors.Join(r.err, errors.New(report))
}

func (r *recorder) Fail() {
	if !r.Failed() {
		r.Error("failed")
	}
}

func (r *recorder) Errorf(format string, args ...any) { r.Error(fmt.Sprintf(format, args...)) }
func (r *recorder) Fatalf(format string, args ...any) { r.Errorf(format, args...) }
func (r *recorder) Fatal(args ...any)                 { r.Error(args...) }
func (r *recorder) FailNow()                          { r.Fail() }
func (r *recorder) Failed() bool                      { return r.err != nil }

func (*recorder) Name() string         { return "chashtest" }
func (*recorder) Helper()              {}
func (*recorder) Log(...any)           {}
func (*recorder) Logf(string, ...any)  {}
func (*recorder) Skip(...any)          {}
func (*recorder) Skipf(string, ...any) {}
func (*recorder) SkipNow()             {}
