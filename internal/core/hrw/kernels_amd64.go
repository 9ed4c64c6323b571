//go:build !purego

package hrw

import (
	"math"

	"golang.org/x/sys/cpu"
)

var (
	hasAVX2   = cpu.X86.HasAVX2
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL && cpu.X86.HasAVX512BW
	hasSieve  = hasAVX2
)

var tuning = func() crossovers {
	switch {
	case hasAVX512:
		return crossovers{mostRescored: [3]int{4096, 960, 480}, leastSiftedWinner: math.MaxInt}
	case hasAVX2:
		return crossovers{mostGlanced: 576, mostRescored: [3]int{SmallSet, SmallSet, 96}, leastSiftedWinner: 1000}
	}
	return withoutKernels
}()

//go:noescape
func bestFour(best *[4]uint32, blocks *block, members int, key uint64)

func siftVector(out []hit, blocks *block, count int, scales *uint16, key uint64, bar uint) int {
	if hasAVX512 {
		return siftAVX512(out, blocks, count, scales, key, bar)
	}
	return siftAVX2(out, blocks, count, scales, key, bar)
}

//go:noescape
func siftAVX512(out []hit, blocks *block, count int, scales *uint16, key uint64, bar uint) int

//go:noescape
func siftAVX2(out []hit, blocks *block, count int, scales *uint16, key uint64, bar uint) int

// maxScore is maxScoreGo for a group's seeds, by the best kernel for this CPU.
func maxScore(seeds []uint64, key, below uint64) uint64 {
	switch {
	case len(seeds) <= vector || !hasAVX2:
		return maxScoreGo(seeds, key, below)
	case hasAVX512:
		return maxScoreAVX512(seeds, key, below)
	}
	return maxScoreAVX2(seeds, key, below)
}

//go:noescape
func maxScoreAVX512(seeds []uint64, key, below uint64) uint64

//go:noescape
func maxScoreAVX2(seeds []uint64, key, below uint64) uint64

// leastTwo is leastTwoGo for a mixed list, by the best kernel for this CPU.
func leastTwo(seeds []uint64, perWeight []float32, key uint64, indexMask uint32) (least, second uint32) {
	switch {
	case hasAVX512:
		return leastTwoAVX512(seeds, perWeight, key, indexMask)
	case hasAVX2:
		return leastTwoAVX2(seeds, perWeight, key, indexMask)
	}
	return leastTwoGo(seeds, perWeight, key, indexMask)
}

//go:noescape
func leastTwoAVX512(seeds []uint64, perWeight []float32, key uint64, indexMask uint32) (least, second uint32)

//go:noescape
func leastTwoAVX2(seeds []uint64, perWeight []float32, key uint64, indexMask uint32) (least, second uint32)
