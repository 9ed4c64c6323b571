//go:build !purego

package probe

const hasKernels = true // every arm64 has NEON
