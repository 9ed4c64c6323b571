// Package chashtest checks that a [chash.Strategy] keeps its promises. Use it
// on a strategy of your own, or on one of chash's with your own hash:
//
//	func TestMyHash(t *testing.T) {
//		err := chashtest.TestStrategy(chash.Ring{Hash: myHash}, chashtest.Promises{
//			Weighted: true, Balanced: true, Points: 160, Monotone: true,
//		})
//		if err != nil {
//			t.Fatal(err)
//		}
//	}
package chashtest

import (
	"errors"
	"fmt"

	"github.com/chash/chash"
)

// Promises are what a strategy claims beyond the contract of [chash.Locator].
// The zero value claims nothing more.
type Promises struct {
	// Weighted means that nodes may have weights other than 1.
	Weighted bool

	// Balanced means that a node's share of the keys follows its weight, to
	// within six standard errors. With Monotone or MonotoneAtEnd, a change
	// must also move about the fewest keys possible. With FullRank, a dead
	// node's keys must also spread over the others by weight.
	Balanced bool

	// Points is the number of ring points for each unit of weight. It widens
	// the tolerance of Balanced, as a share then has an error of 1/√points.
	// Leave it 0 for a strategy whose only error is that of sampling keys.
	//
	// If a node gets no more points for more weight, give a fifth of its
	// points, since TestStrategy tries weights of up to 5.
	//
	// With their default options, Ring and Ketama need 160, FNVRing 50 and MultiProbe 768.
	Points int

	// Slots does the same for a table of so many slots, each given at random.
	Slots int

	// Monotone means that adding, removing or reweighting a node moves keys
	// only to or from that node.
	Monotone bool

	// MonotoneAtEnd promises the same for the last node of the list only.
	MonotoneAtEnd bool

	// Stray is the share of all keys that may move between other nodes all
	// the same, for a strategy that is only nearly monotone.
	Stray float64

	// OrderFree means that the order of the list affects no owner and no rank.
	OrderFree bool

	// FullRank means that Rank reaches every node.
	FullRank bool

	// Failover means that taking a node off the list changes no rank, except
	// to take the node out of it.
	Failover bool
}

// TestStrategy tries s on random lists of up to 12 nodes, named like
// "10.0.3.7:11211", and then on lists of some hundreds, as far as s takes them.
// It returns nil, or an error that names a broken promise and the smallest list
// that it found to break it.
//
// Whatever the promises, it checks the duties of [chash.Strategy] and [chash.Locator]:
//   - New refuses an empty list, an empty or repeated name and a negative weight,
//     each with its own error.
//   - The same list gives the same placement, and a weight of 0 counts as 1.
//   - Locate, Index, Rank, Nodes and [chash.IndexAll] agree, on keys of any bytes
//     and from many goroutines.
//   - A locator never changes, keeps no key, and shares no slice with its caller.
//
// A [chash.HashLocator] must take any number, and answer for a key's hash as it does
// for the key. TestStrategy learns the hash from a field of s named Hash, or by trying
// those of package chash. Failing that, it cannot compare the two answers. It then holds
// IndexHash and RankHash to the same promises as Index and Rank, which doubles the work.
//
// For OrderFree it spends up to two seconds on thousands of nodes, where the
// points of a 32-bit ring begin to tie.
//
// In a test it obeys the flags of [pgregory.net/rapid]: -rapid.checks sets the
// number of lists and scales the rest of the work, and -rapid.seed repeats a
// run. After a failure rapid saves the case under testdata/rapid and tries it
// first from then on, unless -rapid.nofailfile is set. Outside a test it tries
// the same 100 lists each time, and does not look for a smaller one.
func TestStrategy(s chash.Strategy, p Promises) error {
	switch {
	case s == nil:
		return errors.New("chashtest: the strategy is nil")
	case p.Points < 0 || p.Slots < 0 || !(p.Stray >= 0 && p.Stray <= 1):
		return fmt.Errorf("chashtest: Points is %d, Slots %d and Stray %v; none may be negative, nor Stray above 1",
			p.Points, p.Slots, p.Stray)
	}
	sub := subject{strategy: s, Promises: p}
	sub.hash = sub.findHash()
	for _, step := range []func() error{sub.tryAll, sub.tryUnsetHash, sub.tryUnknownHash} {
		if err := step(); err != nil {
			return fmt.Errorf("chashtest: %w", err)
		}
	}
	return nil
}

func (s subject) tryAll() error {
	lists, err := tryRandom(randomInputs(s.Promises), func(in input) error { return s.try(in, (*trial).checkAll) })
	if err != nil {
		return err
	}
	return s.tryAtScale(lists)
}
