//go:build !(amd64 || arm64) || purego

package hrw

const hasSieve = false

var tuning = withoutKernels

func siftVector([]hit, *block, int, *uint16, uint64, uint) int { return -1 }
