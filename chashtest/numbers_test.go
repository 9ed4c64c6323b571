package chashtest_test

import (
	"math"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/chashtest"
	"github.com/chash/chash/internal/testkit"
)

// A numberFlaw spoils IndexHash or RankHash of a strategy, and hides its hash.
type numberFlaw struct {
	of     chash.Strategy
	number func(l chash.HashLocator, hash uint64) uint64 // what both are given
	index  func(l chash.HashLocator, hash uint64) int
	rank   func(l chash.HashLocator, dst []int, hash uint64, n int) []int
}

type numberFlawed struct {
	chash.HashLocator
	numberFlaw
}

func (f numberFlaw) New(nodes []chash.Node) (chash.Locator, error) {
	l, err := f.of.New(nodes)
	if err != nil {
		return nil, err
	}
	if f.number == nil {
		f.number = func(_ chash.HashLocator, hash uint64) uint64 { return hash }
	}
	if f.index == nil {
		f.index = chash.HashLocator.IndexHash
	}
	if f.rank == nil {
		f.rank = chash.HashLocator.RankHash
	}
	return &numberFlawed{l.(chash.HashLocator), f}, nil
}

func (l *numberFlawed) IndexHash(hash uint64) int {
	return l.index(l.HashLocator, l.number(l.HashLocator, hash))
}

func (l *numberFlawed) RankHash(dst []int, hash uint64, n int) []int {
	return l.rank(l.HashLocator, dst, l.number(l.HashLocator, hash), n)
}

func given(s chash.Strategy, number func(hash uint64) uint64) numberFlaw {
	return numberFlaw{of: s, number: func(_ chash.HashLocator, hash uint64) uint64 { return number(hash) }}
}

// numbersBy answers for keys as one strategy does, and for numbers as another.
func numbersBy(keys, numbers chash.Strategy) builder {
	return func(nodes []chash.Node) (chash.Locator, error) {
		l, err := numbers.New(nodes)
		if err != nil {
			return nil, err
		}
		other := l.(chash.HashLocator)
		return numberFlaw{
			of:    keys,
			index: func(_ chash.HashLocator, hash uint64) int { return other.IndexHash(hash) },
			rank: func(_ chash.HashLocator, dst []int, hash uint64, n int) []int {
				return other.RankHash(dst, hash, n)
			},
		}.New(nodes)
	}
}

// hashesAgain shows its hash, and does not take a number as it is.
type hashesAgain struct{ Hash func(string) uint64 }

func (s hashesAgain) New(nodes []chash.Node) (chash.Locator, error) {
	return given(chash.JumpBack{Hash: s.Hash}, func(hash uint64) uint64 { return ^hash }).New(nodes)
}

func TestCatchesBrokenNumbers(t *testing.T) {
	private, none := chash.Rendezvous{Hash: chash.Seeded(1)}, promises{}
	var shared atomic.Uint64
	checkCatches(t, map[string]catch{
		"an IndexHash of its own": {
			numberFlaw{of: private, index: func(chash.HashLocator, uint64) int { return 0 }},
			none, "IndexHash and RankHash of",
		},
		"a sign in the number": {numberFlaw{
			of:    chash.Modulo{},
			index: func(l chash.HashLocator, hash uint64) int { return int(int64(hash) % int64(len(l.Nodes()))) },
		}, none, "does not start with Index"},
		"a RankHash that drops dst": {numberFlaw{
			of:   private,
			rank: func(l chash.HashLocator, _ []int, hash uint64, n int) []int { return l.RankHash(nil, hash, n) },
		}, none, "IndexHash and RankHash of 0x0: Rank(["},
		"a RankHash with another tail": {numberFlaw{
			of: chash.Ketama{},
			rank: func(l chash.HashLocator, dst []int, hash uint64, n int) []int {
				return reversedTail(dst, l.RankHash(nil, hash, math.MaxInt), 1, n)
			},
		}, none, "by MD5, which seems to be the hash"},
		"other numbers in a long list": {numberFlaw{
			of:     chash.JumpBack{},
			number: func(l chash.HashLocator, hash uint64) uint64 { return hash + uint64(len(l.Nodes())/64) },
		}, none, "(70 in all)"},
		"a shared buffer": {given(chash.JumpBack{}, func(hash uint64) uint64 {
			shared.Store(hash)
			runtime.Gosched()
			return shared.Load()
		}), none, "goroutines share"},
		"one node for all numbers": {given(private, func(uint64) uint64 { return 7 }), none, "does not spread"},
		"one node for half of them": {
			given(private, func(hash uint64) uint64 { return hash * (hash & 1) }),
			promises{Balanced: true}, "does not spread",
		},
		"numbers by modulo":  {numbersBy(private, chash.Modulo{}), promises{Monotone: true}, "that is for IndexHash"},
		"a Hash that is set": {hashesAgain{chash.Seeded(1)}, none, "by the strategy's Hash"},
		"a Hash that is nil": {&hashesAgain{}, none, "with Hash set to Murmur3"},
	})
}

// salted embeds a strategy, and makes its own hash of that one's.
type salted struct{ chash.Rendezvous }

func (s salted) New(nodes []chash.Node) (chash.Locator, error) {
	return chash.Rendezvous{Hash: func(key string) uint64 { return s.Hash(key) * 3 }}.New(nodes)
}

// hashOfNames has a Hash that never sees a key.
type hashOfNames struct{ Hash chash.Hash }

func (s hashOfNames) New(nodes []chash.Node) (chash.Locator, error) {
	return chash.Rendezvous{Hash: func(text string) uint64 {
		if strings.Contains(text, ":1121") || strings.HasSuffix(text, ":6379") {
			return s.Hash(text)
		}
		return chash.Murmur3(text)
	}}.New(nodes)
}

// onlyIfLong gives a HashLocator for some lists only.
func onlyIfLong(nodes []chash.Node) (chash.Locator, error) {
	l, err := chash.Rendezvous{Hash: chash.Seeded(1)}.New(nodes)
	if len(nodes) <= 3 {
		l = struct{ chash.Locator }{l}
	}
	return l, err
}

func TestAcceptsPrivateHashes(t *testing.T) {
	hidden := func(s chash.Strategy) builder { return s.New }
	ringOf := func(hash chash.Hash) builder { return hidden(chash.Ring{Hash: hash}) }
	ring := promises{Balanced: true, Points: 160, Monotone: true}
	narrow := given(ringOf(func(key string) uint64 { return chash.Murmur3(key) >> 32 }),
		func(hash uint64) uint64 { return min(hash, math.MaxUint32) })
	plus7 := chash.Modulo{Hash: func(key string) uint64 { return chash.XXHash(key) + 7 }}
	zoned := chash.Zoned(chash.Ring{Hash: chash.Seeded(1)}, func(name string) string { return name[:6] })
	for name, c := range map[string]struct {
		chash.Strategy
		promises
		quick bool
	}{
		"seeded":         {ringOf(chash.Seeded(1)), ring, false},
		"of 32 bits":     {narrow, ring, true},
		"nearly XXHash":  {ringOf(func(key string) uint64 { return chash.XXHash(key) ^ 99 }), ring, true},
		"blind to case":  {ringOf(func(key string) uint64 { return chash.XXHash(strings.ToLower(key)) }), ring, false},
		"poor":           {ringOf(func(key string) uint64 { return uint64(len(key)) }), promises{}, false},
		"embedded":       {salted{chash.Rendezvous{Hash: chash.XXHash}}, ring, false},
		"beside a Hash":  {hashOfNames{chash.XXHash}, ring, true},
		"for some lists": {builder(onlyIfLong), ring, false},
		"wrapped":        {zoned, ring, false},
		"XXHash plus 7":  {hidden(plus7), promises{}, false},
	} {
		t.Run(name, func(t *testing.T) {
			if !c.quick {
				testkit.OnlyLong(t)
			}
			testkit.Must(t, chashtest.TestStrategy(c.Strategy, c.promises))
		})
	}
}
