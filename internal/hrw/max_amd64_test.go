//go:build !purego

package hrw

import (
	"testing"

	"github.com/chash/chash/internal/simd"
)

func TestKernelAVX512(t *testing.T) {
	if !simd.AVX512 {
		t.Skip("no AVX-512")
	}
	checkKernel(t, vector, maxScoreAVX512)
}

func TestKernelAVX2(t *testing.T) {
	if !simd.AVX2 {
		t.Skip("no AVX2")
	}
	checkKernel(t, vector, maxScoreAVX2)
}
