//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// What the CPU offers. GODEBUG=cpu.avx512f=off,cpu.avx2=off turns them off.
var (
	AVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL && cpu.X86.HasAVX2
	AVX2   = cpu.X86.HasAVX2
)
