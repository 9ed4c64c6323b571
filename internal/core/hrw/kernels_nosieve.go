//go:build !(amd64 || arm64) || purego

package hrw

import "math"

const hasSieve, leastSiftedWinner = false, math.MaxInt

func siftVector([]uint64, *block, int, *uint16, uint64, uint) int { return -1 }
