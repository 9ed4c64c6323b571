package chashtest

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/chash/chash"
)

// sample is the keys whose owners are counted. They are as alike as real keys,
// which is hard on a poor hash.
var sample = sync.OnceValue(func() []string {
	keys := make([]string, 1<<14)
	for i := range keys {
		keys[i] = []string{"user:", "session:eu-west:", "/img/", ""}[i%4] + strconv.Itoa(i)
	}
	return keys
})

// A placement is a list of nodes with its locator.
type placement struct {
	chash.Locator
	nodes  []chash.Node
	owners []int // of the sample
}

// share returns the part of the total weight that the named node has.
func (p placement) share(name string) float64 {
	var own, total int
	for _, n := range p.nodes {
		total += n.Weight
		if n.Name == name {
			own = n.Weight
		}
	}
	return float64(own) / float64(total)
}

// ranking returns the first n names in the rank of key.
func (p placement) ranking(key string, n int) []string {
	var names []string
	for _, i := range p.Rank(nil, key, n) {
		names = append(names, p.nodes[i].Name)
	}
	return names
}

// A subject is a strategy, and the promises to hold it to.
type subject struct {
	strategy chash.Strategy
	Promises
	hash keyHash // of a HashLocator, if it could be found
}

// A trial holds a subject to its promises on one list.
type trial struct {
	subject
	input
	placed placement // of input.nodes
}

// A broken promise ends a trial, as the value of a panic.
type broken struct{ error }

// try runs check, and returns the promise that it found broken.
func (s subject) try(in input, check func(*trial)) error {
	err := catch(func() {
		c := &trial{subject: s, input: in}
		c.placed = c.place(in.nodes)
		check(c)
	})
	if errors.Is(err, errTakesNoNumbers) {
		return nil
	}
	return err
}

// catch turns a broken promise, or a panic of the strategy's, into an error.
func catch(f func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case broken:
			err = cause.error
		default:
			err = fmt.Errorf("panic: %v\n%s", cause, callers())
		}
	}()
	f()
	return nil
}

// callers lists the stack of a panic. It leaves out the addresses that
// debug.Stack has, as rapid shrinks only a failure that reads the same twice.
func callers() string {
	var text strings.Builder
	pcs := make([]uintptr, 8)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(4, pcs)])
	for more := true; more; {
		var f runtime.Frame
		f, more = frames.Next()
		fmt.Fprintf(&text, "\t%s:%d in %s\n", f.File, f.Line, f.Function)
	}
	return text.String()
}

func (c *trial) checkAll() {
	c.checkContract()
	c.checkZeroWeight()
	c.checkBalance()
	c.checkOrder()
	c.checkChanges()
	c.checkInheritance()
}

func (s subject) build(nodes []chash.Node) chash.Locator {
	given := slices.Clone(nodes)
	l, err := s.strategy.New(given)
	switch {
	case err != nil:
		abort("contract: New(%s): %w", describe(nodes), refusal{err})
	case l == nil:
		abort("contract: New(%s) returns neither a locator nor an error", describe(nodes))
	case !slices.Equal(given, nodes):
		abort("contract: New(%s) changes the caller's list to %s", describe(nodes), describe(given))
	}
	clear(given) // the locator must have its own copy
	return l
}

func (c *trial) place(nodes []chash.Node) placement {
	l := c.build(nodes)
	owners := chash.IndexAll(l, nil, sample())
	if len(owners) != len(sample()) || slices.Min(owners) < 0 || slices.Max(owners) >= len(nodes) {
		c.fail("contract", "IndexAll does not give each key a position in %s", describe(nodes))
	}
	return placement{l, nodes, owners}
}

// A refusal is an error from New, which is no fault if the list is long.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// abort ends the trial.
func abort(format string, args ...any) { panic(broken{fmt.Errorf(format, args...)}) }

// fail ends the trial, and names the promise and the list.
func (c *trial) fail(promise, format string, args ...any) {
	abort("%s: %s; nodes %s", promise, fmt.Sprintf(format, args...), describe(c.nodes))
}

// describe spells a list, or the ends of a long one.
func describe[T chash.Node | int | string](list []T) string {
	if len(list) <= 13 {
		return fmt.Sprint(list)
	}
	return fmt.Sprintf("%v ... %v (%d in all)", list[:3], list[len(list)-3:], len(list))
}
