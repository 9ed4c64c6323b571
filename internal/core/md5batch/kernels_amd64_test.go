//go:build !purego

package md5batch

// narrowerKernels returns the kernels that this CPU has besides its best.
func narrowerKernels() []kernel {
	if bestLanes < lanesAVX512 {
		return nil
	}
	return []kernel{{"AVX2", func(dst []Digest, keys []string) { sumAllLanes(dst, keys, lanesAVX2) }}}
}
