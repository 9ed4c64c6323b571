//go:build !amd64 || purego

package hrw

func maxScore(seeds []uint64, key, below uint64) uint64 { return maxScoreGo(seeds, key, below) }
