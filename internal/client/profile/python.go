package profile

import (
	"encoding/hex"
	"strings"
)

// AppendBytesLiteral appends Python's repr of key as bytes.
func AppendBytesLiteral(dst []byte, key string) []byte {
	quote := byte('\'')
	if strings.Contains(key, "'") && !strings.Contains(key, `"`) {
		quote = '"'
	}
	dst = append(dst, 'b', quote)
	for i := range len(key) {
		switch c, control := key[i], strings.IndexByte("\t\n\r", key[i]); {
		case c == quote || c == '\\':
			dst = append(dst, '\\', c)
		case control >= 0:
			dst = append(dst, '\\', "tnr"[control])
		case c < ' ' || c > '~':
			dst = hex.AppendEncode(append(dst, `\x`...), []byte{c})
		default:
			dst = append(dst, c)
		}
	}
	return append(dst, quote)
}

// KeyTypes are the words that say whether a Python program passes its keys as bytes.
var KeyTypes = map[string]bool{"str": false, "bytes": true}

// OfPythonKey returns the hasher of a Python client that hashes str(key).
func (h Hasher[H]) OfPythonKey(bytes bool) Hasher[H] {
	if bytes {
		return h.OfText(AppendBytesLiteral)
	}
	return h
}
