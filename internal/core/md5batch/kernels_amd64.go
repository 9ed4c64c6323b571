//go:build !purego

package md5batch

import "golang.org/x/sys/cpu"

const (
	// The kernels interleave vectors of keys, to fill each other's waits.
	lanesAVX512 = 2 * 16
	lanesAVX2   = 2 * 8

	// A kernel takes as long for one key as for all of its lanes. For fewer
	// keys than this, crypto/md5 is done sooner.
	minKeys = 4
)

// bestLanes is the width of the best kernel for this CPU, or 0 if it has none.
var bestLanes = func() int {
	switch x := &cpu.X86; {
	case !x.HasAVX2:
		return 0
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL:
		return lanesAVX512
	}
	return lanesAVX2
}()

// advance takes each of so many lanes through one block.
func advance(s *state, in *blocks, lanes int) {
	if lanes == lanesAVX512 {
		blockAVX512(s, in)
	} else {
		blockAVX2(s, in)
	}
}

const hasShortWord = true

//go:noescape
func shortWord(key string) uint32

//go:noescape
func blockAVX512(s *state, in *blocks)

//go:noescape
func blockAVX2(s *state, in *blocks)
