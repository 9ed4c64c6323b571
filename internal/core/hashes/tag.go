package hashes

import "strings"

// Tag returns the bytes between the first left of key and the next right. If
// there is no such pair, or it is empty, Tag returns the whole key.
func Tag(key string, left, right byte) string {
	if i := strings.IndexByte(key, left); i >= 0 {
		rest := key[i+1:]
		if n := strings.IndexByte(rest, right); n > 0 {
			return rest[:n]
		}
	}
	return key
}
