//go:build !purego

package hrw

import "github.com/chash/chash/internal/simd"

// maxScore is maxScoreGo for a group's seeds, by the best kernel for this CPU.
func maxScore(seeds []uint64, key, below uint64) uint64 {
	switch {
	case len(seeds) <= vector || !simd.AVX2:
		return maxScoreGo(seeds, key, below)
	case simd.AVX512:
		return maxScoreAVX512(seeds, key, below)
	}
	return maxScoreAVX2(seeds, key, below)
}

//go:noescape
func maxScoreAVX512(seeds []uint64, key, below uint64) uint64

//go:noescape
func maxScoreAVX2(seeds []uint64, key, below uint64) uint64
