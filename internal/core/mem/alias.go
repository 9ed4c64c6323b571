// Package mem is what keeps lookups from allocating: conversions that do not
// copy, and buffers on loan. It also measures memory. This file holds the
// module's only use of unsafe.
package mem

import "unsafe"

// Bytes returns the bytes of s. The caller must not write to them.
func Bytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// String returns b as a string, which is valid until b is next written to.
func String(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }
