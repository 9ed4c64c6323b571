//go:build !purego

package md5batch

import "github.com/chash/chash/internal/simd"

func init() {
	if simd.AVX512 {
		kernels["AVX-512"] = func(dst []Digest, keys []string) { sumAllLanes(dst, keys, lanesAVX512) }
	}
	if simd.AVX2 {
		kernels["AVX2"] = func(dst []Digest, keys []string) { sumAllLanes(dst, keys, lanesAVX2) }
	}
}
