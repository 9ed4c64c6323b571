package chashtest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/chash/chash"
)

// checkNumbers checks what a HashLocator owes its caller, whatever its hash.
func (c *trial) checkNumbers() {
	l, ok := c.placed.Locator.(chash.HashLocator)
	if !ok {
		return
	}
	numbers := []uint64{0, 1, math.MaxUint32, 1 << 32, 1 << 63, math.MaxUint64}
	for _, key := range c.keys[:4] {
		numbers = append(numbers, chash.XXHash(key))
	}
	for _, number := range numbers {
		rank := func(dst []int, n int) []int { return l.RankHash(dst, number, n) }
		c.checkRank(ranked{fmt.Sprintf("IndexHash and RankHash of %#x", number), l.IndexHash(number), rank})
	}
	if c.hash.sum != nil {
		c.checkAgreement(byNumber(l, c.hash.sum))
	}
}

// checkAgreement requires the same answers for keys as for their hashes.
func (c *trial) checkAgreement(hashed chash.Locator) {
	keys := sample()[:128]
	leeway := len(keys) / 8 // the true hash may differ from a guess in a few low bits, or on odd keys
	if !c.hash.guessed {
		keys, leeway = slices.Concat(c.keys, keys), 0
	}
	for _, key := range keys {
		want := c.placed.Rank([]int{c.placed.Index(key)}, key, 12)
		got := hashed.Rank([]int{hashed.Index(key)}, key, 12)
		if !slices.Equal(got, want) {
			leeway--
		}
		if leeway < 0 {
			c.fail("contract", "key %q: Index is %d and Rank %v, but by %s IndexHash is %d and RankHash %v",
				key, want[0], want[1:], c.hash.name, got[0], got[1:])
		}
	}
}

// tryUnknownHash holds a HashLocator to every promise again, for well-mixed
// numbers in place of keys. That is all that can be asked without its hash.
func (s subject) tryUnknownHash() error {
	if s.hash.sum != nil {
		return nil
	}
	var standIn chash.Hash
	err := s.try(s.fixedInput(12), func(c *trial) {
		if l, ok := c.placed.Locator.(chash.HashLocator); ok {
			standIn = c.standIn(l)
		}
	})
	if err != nil || standIn == nil {
		return err
	}
	s.strategy = numberStrategy{s.strategy, standIn}
	if err := s.tryAll(); err != nil {
		return fmt.Errorf("%w; that is for IndexHash and RankHash, given well-mixed numbers", err)
	}
	return nil
}

// standIn returns a hash to use in place of l's own, which may have fewer than 64
// bits. It is the widest that reaches the nodes much as the keys do.
func (c *trial) standIn(l chash.HashLocator) chash.Hash {
	reached := make([]bool, len(c.nodes))
	for shift := range 64 {
		hash := func(key string) uint64 { return chash.XXHash(key) >> shift }
		other := *c
		other.placed.owners = chash.IndexAll(byNumber(l, hash), nil, sample())
		for _, owner := range other.placed.owners {
			reached[owner] = true
		}
		missed := slices.DeleteFunc(slices.Clone(c.placed.owners), func(owner int) bool { return reached[owner] })
		if len(missed) < len(sample())/2 && catch(other.checkBalance) == nil {
			return hash
		}
	}
	c.fail("contract", "IndexHash does not spread well-mixed numbers, of any width, as Index spreads keys")
	return nil
}

// A numberLocator answers for a key by way of IndexHash and RankHash.
type numberLocator struct {
	chash.Locator
	numbers chash.HashLocator
	hash    chash.Hash
	nodes   []chash.Node
}

func byNumber(l chash.HashLocator, hash chash.Hash) chash.Locator {
	return &numberLocator{l, l, hash, l.Nodes()}
}

func (l *numberLocator) Index(key string) int     { return l.numbers.IndexHash(l.hash(key)) }
func (l *numberLocator) Locate(key string) string { return l.nodes[l.Index(key)].Name }

func (l *numberLocator) Rank(dst []int, key string, n int) []int {
	return l.numbers.RankHash(dst, l.hash(key), n)
}

// A numberStrategy makes a numberLocator of each locator of another strategy.
type numberStrategy struct {
	inner chash.Strategy
	hash  chash.Hash
}

// errTakesNoNumbers ends a trial without blame: a strategy may give a HashLocator for some lists only.
var errTakesNoNumbers = errors.New("not a HashLocator")

func (s numberStrategy) New(nodes []chash.Node) (chash.Locator, error) {
	l, err := s.inner.New(nodes)
	if err != nil {
		return nil, err
	}
	if l, ok := l.(chash.HashLocator); ok {
		return byNumber(l, s.hash), nil
	}
	return nil, errTakesNoNumbers
}
