// Package alias converts between strings and byte slices without copying.
// It holds the module's only use of unsafe outside tests.
package alias

import "unsafe"

// Bytes returns the bytes of s. The caller must not write to them.
func Bytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// String returns b as a string, which is valid until b is next written to.
func String(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
