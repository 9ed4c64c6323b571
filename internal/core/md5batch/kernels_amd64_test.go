//go:build !purego

package md5batch

func init() {
	if bestLanes >= lanesAVX512 {
		kernels["AVX-512"] = func(dst []Digest, keys []string) { sumAllLanes(dst, keys, lanesAVX512) }
	}
	if bestLanes >= lanesAVX2 {
		kernels["AVX2"] = func(dst []Digest, keys []string) { sumAllLanes(dst, keys, lanesAVX2) }
	}
}
