package hashes

import "unicode/utf8"

// IsASCII reports whether every byte of text is below 0x80.
func IsASCII(text string) bool {
	var bits byte
	for i := range len(text) {
		bits |= text[i]
	}
	return bits < utf8.RuneSelf
}
