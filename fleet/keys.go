package fleet

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/chash/chash"
)

// ErrNoKeys means that a sequence of keys is empty, so there is nothing to report.
var ErrNoKeys = errors.New("chash: no keys")

var errNilLocator = fmt.Errorf("%w: the locator is nil", chash.ErrInvalidOption)

// Sample yields n random keys of 20 bytes, the same ones each time. A share p
// that is measured on them has a standard error of √(p(1-p)/n), which each
// report states.
func Sample(n int) iter.Seq[string] {
	return func(yield func(string) bool) {
		random, key := rand.NewPCG(1, 1), []byte("key:0123456789abcdef")
		var number [8]byte
		for range n {
			binary.BigEndian.PutUint64(number[:], random.Uint64())
			hex.Encode(key[len("key:"):], number[:])
			if !yield(string(key)) {
				return
			}
		}
	}
}

// stdErr is the standard error of a share that was measured on so many keys.
func stdErr(share float64, keys int) float64 { return math.Sqrt(share * (1 - share) / float64(keys)) }

// batches regroups keys for chash.IndexAll. It reuses the slice.
func batches(keys iter.Seq[string], size int) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		batch, bytes := make([]string, 0, size), 0
		for key := range keys {
			batch, bytes = append(batch, key), bytes+len(key)
			if len(batch) == cap(batch) || bytes > 1<<20 {
				if !yield(batch) {
					return
				}
				clear(batch) // or the keys that a shorter batch leaves would stay in memory
				batch, bytes = batch[:0], 0
			}
		}
		if len(batch) > 0 {
			yield(batch)
		}
	}
}

// A placer holds the owners of the current batch, for all that count them.
type placer struct {
	locator chash.Locator
	nodes   []chash.Node
	owners  []int
}

func newPlacer(l chash.Locator) *placer {
	if l == nil {
		l = nowhere{}
	}
	return &placer{locator: l, nodes: l.Nodes()}
}

// nowhere stands for a nil locator: a key's owner has no name, and it has no copies.
type nowhere struct{}

func (nowhere) Nodes() []chash.Node                   { return chash.Nodes("") }
func (nowhere) Locate(string) string                  { return "" }
func (nowhere) Index(string) int                      { return 0 }
func (nowhere) Rank(dst []int, _ string, _ int) []int { return dst }

func (p *placer) place(keys []string) { p.owners = chash.IndexAll(p.locator, p.owners[:0], keys) }

// feed has the placers place each batch of keys, and then passes it to each counter.
// It returns what the keys are worth as a sample, or ErrNoKeys.
func feed(keys iter.Seq[string], placers []*placer, counters ...func(batch []string)) (effectiveKeys int, err error) {
	repeats := newRepeats()
	for batch := range batches(keys, 1<<13) {
		inParallel(len(placers), func(i int) { placers[i].place(batch) })
		repeats.add(batch)
		for _, add := range counters {
			add(batch)
		}
	}
	if repeats.keys == 0 {
		return 0, ErrNoKeys
	}
	return repeats.effectiveKeys(), nil
}

// inParallel calls work for each i below n, on all cores.
func inParallel(n int, work func(i int)) {
	var next atomic.Int64
	worker := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(i)
		}
	}
	var wg sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		wg.Go(worker)
	}
	worker()
	wg.Wait()
}
