package chashtest

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/chash/chash"
)

// tryAtScale looks for the faults that are costly to find. Its
// searches last in proportion to the number of short lists that were tried.
func (s subject) tryAtScale(lists int) error {
	effort := time.Duration(lists) * time.Millisecond
	err := s.try(s.fixedInput(12), func(c *trial) {
		c.checkImmutable()
		c.checkOddKeys()
		c.checkGoroutines(2 * effort)
		c.checkLetsGoOfKeys()
	})
	if err != nil {
		return err
	}
	for _, n := range []int{70, 400} { // more than a word has bits, and than a byte can number
		if err := s.try(s.fixedInput(n), (*trial).checkLongList); err != nil {
			return unlessRefused(err)
		}
	}
	deadline := time.Now().Add(20 * effort)
	for n := 2048; s.OrderFree && n <= 8192 && time.Now().Before(deadline); n *= 2 {
		if err := s.try(s.fixedInput(n), func(c *trial) { c.checkTies(deadline) }); err != nil {
			return unlessRefused(err)
		}
	}
	return nil
}

// unlessRefused lets a strategy have a limit, as long as it says so.
func unlessRefused(err error) error {
	if errors.As(err, new(refusal)) {
		return nil
	}
	return err
}

// fixedInput returns n nodes. Their names come in threes whose labels run
// together, if a number is put before or after them without a separator.
func (s subject) fixedInput(n int) input {
	in := input{keys: sample()[:6], changed: n * 3 / 4, newWeight: 1}
	for i := range n {
		format := []string{"10.1.%d.%d:11211", "10.1.%d.%d:1121", "110.1.%d.%d:11211"}[i%3]
		in.nodes = append(in.nodes, chash.Node{Name: fmt.Sprintf(format, i/3/250, i/3%250+1), Weight: 1})
	}
	if s.Weighted {
		in.newWeight = 3
	}
	in.shuffled = slices.Clone(in.nodes)
	slices.Reverse(in.shuffled)
	return in
}

func (c *trial) checkLongList() {
	c.checkContract()
	c.checkBalance()
	c.checkOrder()
	if c.Stray == 0 { // otherwise the share of strays depends on the length
		c.checkChanges()
	}
}

// checkTies compares ranks in two orders of the list. A rank passes many points
// of a ring, so it meets a shared one much sooner than an owner does.
func (c *trial) checkTies(deadline time.Time) {
	other := c.place(c.shuffled)
	if moved, _ := moves(c.placed, other, ""); moved > 0 {
		c.fail("OrderFree", "%.3f%% of the keys move if the list is reversed; do ties follow its order?", 100*moved)
	}
	for _, key := range sample() {
		if time.Now().After(deadline) {
			return
		}
		c.checkSameRank(other, key, 24)
	}
}

// checkGoroutines requires the answers of one goroutine from several at once.
// None stops until each has had a turn, since on a busy machine the time may
// be over before a second one starts.
func (c *trial) checkGoroutines(duration time.Duration) {
	checks := []func(){c.sameAnswers(c.placed.Locator)}
	if l, ok := c.placed.Locator.(chash.HashLocator); ok {
		checks = append(checks, c.sameAnswers(byNumber(l, chash.XXHash)))
	}
	turn := func() {
		for _, check := range checks {
			check()
		}
	}

	const goroutines = 4
	var errs [goroutines]error
	var hadTurn atomic.Int32
	var wg sync.WaitGroup
	deadline := time.Now().Add(duration)
	for i := range errs {
		wg.Go(func() {
			errs[i] = catch(turn)
			hadTurn.Add(1)
			for errs[i] == nil && (hadTurn.Load() < goroutines || time.Now().Before(deadline)) {
				runtime.Gosched() // to one that has had no turn
				errs[i] = catch(turn)
			}
		})
	}
	wg.Wait()
	if err := cmp.Or(errs[:]...); err != nil {
		abort("concurrent use: %w", err)
	}
}

// sameAnswers records some answers of l, and returns a check that it still gives them.
func (c *trial) sameAnswers(l chash.Locator) func() {
	keys := sample()[:256]
	owners, ranks := make([]int, len(keys)), make([][]int, len(keys))
	for i, key := range keys {
		owners[i], ranks[i] = l.Index(key), l.Rank(nil, key, 3)
	}
	return func() {
		for i, key := range keys {
			sameOwner := l.Index(key) == owners[i] && l.Locate(key) == c.nodes[owners[i]].Name
			if !sameOwner || !slices.Equal(l.Rank(nil, key, 3), ranks[i]) {
				c.fail("contract", "key %q, or its hash, gets another answer when goroutines share the locator", key)
			}
		}
		if !slices.Equal(chash.IndexAll(l, nil, keys), owners) {
			c.fail("contract", "IndexAll gives other answers when goroutines share the locator")
		}
	}
}
