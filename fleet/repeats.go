package fleet

import (
	"math"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/core/hashes"
)

// repeats finds how many independent keys a stream is worth, in constant memory.
// A key that comes m times moves m counts at once, so the variance of a share is that
// of n² / Σm² distinct keys.
type repeats struct {
	keys   int
	counts map[uint64]int // by hash, until there are too many
	sketch []int64        // each key adds 1 or -1 to a cell, so their squares add up to about Σm²
}

const exactKeys = 1 << 14

func newRepeats() *repeats {
	return &repeats{counts: make(map[uint64]int), sketch: make([]int64, 1<<16)}
}

func (r *repeats) add(keys []string) {
	for _, key := range keys {
		hash := hashes.SplitMix(chash.XXHash(key))
		r.sketch[uint16(hash)] += int64(hash)>>63 | 1
		if len(r.counts) <= exactKeys {
			r.counts[hash]++
		}
	}
	r.keys += len(keys)
}

func (r *repeats) effectiveKeys() int {
	n, squares := float64(r.keys), 0.0
	if len(r.counts) <= exactKeys {
		for _, m := range r.counts {
			squares += square(float64(m))
		}
	} else {
		for _, sum := range r.sketch {
			squares += square(float64(sum))
		}
		if squares < 1.03*n { // within five standard errors of no repeats
			squares = n
		}
	}
	return int(math.Round(n * n / squares))
}
