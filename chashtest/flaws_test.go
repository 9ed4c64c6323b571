package chashtest_test

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/chash/chash"
)

// A flaw is a strategy that spoils one part of Rendezvous.
type flaw struct {
	edit     func(nodes []chash.Node) // what Rendezvous is given
	index    func(l chash.Locator, key string) int
	rank     func(l chash.Locator, dst []int, key string, n int) []int
	locate   func(l chash.Locator, key string) string
	indexAll func(l chash.Locator, dst []int, keys []string) []int

	keepsCallersNodes, givesOwnNodes bool
}

type flawed struct {
	chash.Locator
	flaw
	nodes []chash.Node
}

func (f flaw) New(nodes []chash.Node) (chash.Locator, error) {
	if _, err := (chash.Modulo{}).New(nodes); err != nil { // an edit may hide what is wrong
		return nil, err
	}
	used := slices.Clone(nodes)
	if f.edit != nil {
		f.edit(used)
	}
	if !f.keepsCallersNodes {
		nodes = slices.Clone(nodes)
	}
	l, err := chash.Rendezvous{}.New(used)
	return flawed{l, f, nodes}, err
}

func (l flawed) Nodes() []chash.Node {
	if l.givesOwnNodes {
		return l.nodes
	}
	return slices.Clone(l.nodes)
}

func (l flawed) Index(key string) int {
	if l.index != nil {
		return l.index(l.Locator, key)
	}
	return l.Locator.Index(key)
}

func (l flawed) Locate(key string) string {
	if l.locate != nil {
		return l.locate(l.Locator, key)
	}
	return l.nodes[l.Index(key)].Name
}

func (l flawed) Rank(dst []int, key string, n int) []int {
	switch {
	case l.rank != nil:
		return l.rank(l.Locator, dst, key, n)
	case l.index != nil && n > 0:
		return append(dst, l.Index(key))
	}
	return l.Locator.Rank(dst, key, n)
}

func (l flawed) IndexAll(dst []int, keys []string) []int {
	if l.indexAll != nil {
		return l.indexAll(l.Locator, dst, keys)
	}
	for _, key := range keys {
		dst = append(dst, l.Index(key))
	}
	return dst
}

// weighing gives Rendezvous other weights than the caller's.
func weighing(weight func(nodes []chash.Node, i int) int) flaw {
	return flaw{edit: func(nodes []chash.Node) {
		given := slices.Clone(nodes)
		for i := range nodes {
			nodes[i].Weight = weight(given, i)
		}
	}}
}

var nextInList = flaw{rank: func(l chash.Locator, dst []int, key string, n int) []int {
	nodes := len(l.Nodes())
	for i := range min(n, nodes) {
		dst = append(dst, (l.Index(key)+i)%nodes)
	}
	return dst
}}

func neverTheSame() flaw {
	builds := 0
	return flaw{edit: func(nodes []chash.Node) {
		builds++
		for i := range nodes {
			nodes[i].Name += "/" + strconv.Itoa(builds)
		}
	}}
}

func ownRank() flaw {
	var own []int
	return flaw{rank: func(l chash.Locator, dst []int, key string, n int) []int {
		own = l.Rank(own[:0], key, n)
		if dst == nil {
			return own
		}
		return append(dst, own...)
	}}
}

// sharedBuffer passes each key through one variable. That is atomic only so that
// the race detector leaves the finding to chashtest.
func sharedBuffer() flaw {
	var buffer atomic.Pointer[string]
	return flaw{locate: func(l chash.Locator, key string) string {
		buffer.Store(&key)
		runtime.Gosched()
		return l.Locate(*buffer.Load())
	}}
}

// listOrderRing is a sound ring of 32-bit points, except that the earlier node
// in the list has a shared point first.
type listOrderRing struct{}

func (listOrderRing) New(nodes []chash.Node) (chash.Locator, error) {
	if _, err := (chash.Modulo{}).New(nodes); err != nil {
		return nil, err
	}
	numbered := make([]chash.Node, len(nodes))
	for i := range nodes {
		numbered[i] = chash.Node{Name: fmt.Sprintf("%06d%s", i, nodes[i].Name), Weight: nodes[i].Weight}
	}
	l, err := chash.Ring{Label: func(name string,
		i int) string {
		return name[6:] + "-" + strconv.Itoa(i)
	}}.New(numbered)
	return flawed{Locator: l, nodes: slices.Clone(nodes)}, err
}

// upTo20 is sound, and refuses a long list in its own words.
type upTo20 struct{ chash.Ring }

func (s upTo20) New(nodes []chash.Node) (chash.Locator, error) {
	if len(nodes) > 20 {
		return nil, errors.New("at most 20 nodes")
	}
	return s.Ring.New(nodes)
}

// A builder is a strategy that is only its New.
type builder func(nodes []chash.Node) (chash.Locator, error)

func (b builder) New(nodes []chash.Node) (chash.Locator, error) { return b(nodes) }

// lenient takes a list that it should refuse with the given error.
func lenient(towards error, when func(nodes []chash.Node) bool) builder {
	return func(nodes []chash.Node) (chash.Locator, error) {
		l, err := chash.Modulo{}.New(nodes)
		if errors.Is(err, towards) && (when == nil || when(nodes)) {
			return chash.Modulo{}.New(chash.Nodes("spare"))
		}
		return l, err
	}
}

func noEqualNeighbours(nodes []chash.Node) bool {
	sameName := func(a, b chash.Node) bool { return a.Name == b.Name }
	return len(slices.CompactFunc(slices.Clone(nodes), sameName)) == len(nodes)
}

func noEqualNodes(nodes []chash.Node) bool {
	set := make(map[chash.Node]bool)
	for _, n := range nodes {
		set[n] = true
	}
	return len(set) == len(nodes)
}

func unwrappedErrors(nodes []chash.Node) (chash.Locator, error) {
	l, err := chash.Modulo{}.New(nodes)
	if err != nil {
		return nil, errors.New(err.Error())
	}
	return l, nil
}

func panicsIfEmpty(nodes []chash.Node) (chash.Locator, error) {
	return chash.Modulo{}.New(append([]chash.Node{nodes[0]}, nodes[1:]...))
}

func reversesItsArgument(nodes []chash.Node) (chash.Locator, error) {
	defer slices.Reverse(nodes)
	return chash.Modulo{}.New(nodes)
}

// oneLocator reuses its locator for each new list.
func oneLocator() builder {
	var only struct{ chash.Locator }
	return func(nodes []chash.Node) (chash.Locator, error) {
		l, err := chash.Modulo{}.New(nodes)
		if err == nil {
			only.Locator = l
		}
		return &only, err
	}
}

// reversedTail is a rank that is right up to a place, and has the other nodes backwards.
func reversedTail(dst, whole []int, from, n int) []int {
	slices.Reverse(whole[min(from, len(whole)):])
	return append(dst, whole[:max(0, min(n, len(whole)))]...)
}

// tailIf has the ranks of Rendezvous, but for some lists reverses them from a place on.
func tailIf(from int, reverse func(nodes []chash.Node) bool) builder {
	return func(nodes []chash.Node) (chash.Locator, error) {
		if !reverse(nodes) {
			return flaw{}.New(nodes)
		}
		return flaw{rank: func(l chash.Locator, dst []int, key string, n int) []int {
			return reversedTail(dst, l.Rank(nil, key, math.MaxInt), from, n)
		}}.New(nodes)
	}
}

func everyOtherTime() func([]chash.Node) bool {
	odd := false
	return func([]chash.Node) bool {
		odd = !odd
		return odd
	}
}

func hasZeroWeight(nodes []chash.Node) bool {
	return slices.ContainsFunc(nodes, func(n chash.Node) bool { return n.Weight == 0 })
}

// remembers keeps the last key that it ranked, or what keep makes of it.
func remembers(keep func(key string) string) flaw {
	var last atomic.Value
	return flaw{rank: func(l chash.Locator, dst []int, key string, n int) []int {
		last.Store(keep(key))
		return l.Rank(dst, key, n)
	}}
}
