//go:build !amd64 || purego

package hrw

func maxScore(seeds []uint64, key, below uint64) uint64 { return maxScoreGo(seeds, key, below) }

func leastTwo(seeds []uint64, perWeight []float32, key uint64, indexMask uint32) (least, second uint32) {
	return leastTwoGo(seeds, perWeight, key, indexMask)
}

func bestFour(*[4]uint32, *block, int, uint64) {} // zeros are never sure
