// Package simd reports which vector kernels can run. It is empty where the
// build has none.
package simd
