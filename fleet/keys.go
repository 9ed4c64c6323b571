package fleet

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"iter"
	"math"
	"math/rand/v2"

	"github.com/chash/chash"
)

// ErrNoKeys means that a sequence of keys is empty, so there is nothing to report.
var ErrNoKeys = errors.New("chash: no keys")

// Sample yields n random keys of 20 bytes, the same ones each time. A share p
// that is measured on them has a standard error of √(p(1-p)/n), which each
// report states.
func Sample(n int) iter.Seq[string] {
	return func(yield func(string) bool) {
		random, key := rand.NewPCG(1, 1), []byte("key:0123456789abcdef")
		var number [8]byte
		for range n {
			binary.BigEndian.PutUint64(number[:], random.Uint64())
			if hex.Encode(key[len("key:"):], number[:]); !yield(string(key)) {
				return
			}
		}
	}
}

// stdErr is the standard error of a share that was measured on so many keys.
func stdErr(share float64, keys int) float64 { return math.Sqrt(share * (1 - share) / float64(keys)) }

// batches regroups keys for chash.IndexAll. It reuses the slice.
func batches(keys iter.Seq[string]) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		batch, size := make([]string, 0, 512), 0
		for key := range keys {
			batch, size = append(batch, key), size+len(key)
			if len(batch) == cap(batch) || size > 1<<20 {
				if !yield(batch) {
					return
				}
				batch, size = batch[:0], 0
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

func newPlacer(l chash.Locator) *placer { return &placer{locator: l, nodes: l.Nodes()} }

func (p *placer) place(keys []string) { p.owners = chash.IndexAll(p.locator, p.owners[:0], keys) }

// feed passes all keys, in batches, to each function in turn.
func feed(keys iter.Seq[string], to ...func(batch []string)) error {
	err := ErrNoKeys
	for batch := range batches(keys) {
		for _, add := range to {
			add(batch)
		}
		err = nil
	}
	return err
}
