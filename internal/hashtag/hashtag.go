// Package hashtag finds the part of a key that decides its placement.
package hashtag

import "strings"

// Of returns the bytes between the first left of key and the next right. If
// there is no such pair, or it is empty, Of returns the whole key.
func Of(key string, left, right byte) string {
	if i := strings.IndexByte(key, left); i >= 0 {
		rest := key[i+1:]
		if n := strings.IndexByte(rest, right); n > 0 {
			return rest[:n]
		}
	}
	return key
}
