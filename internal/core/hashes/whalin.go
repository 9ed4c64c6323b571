package hashes

// JavaPolynomial is String.hashCode with another factor for 31, and in a long.
func JavaPolynomial(factor uint64, key string) (h uint64) {
	eachUnit(key, func(u uint32) { h = factor*h + uint64(u) })
	return h
}

// URLPolynomial is JavaPolynomial of what AppendURLEncoded makes of key.
func URLPolynomial(factor uint64, key string) (h uint64) {
	eachURLByte(key, func(c byte) { h = factor*h + uint64(c) })
	return h
}

// AppendURLEncoded appends what Java's URLEncoder makes of key.
func AppendURLEncoded(dst []byte, key string) []byte {
	eachURLByte(key, func(c byte) { dst = append(dst, c) })
	return dst
}

// eachURLByte is small enough to be inlined with f.
func eachURLByte(key string, f func(c byte)) {
	for i := range len(key) {
		for code := urlCodes[key[i]]; code != 0; code >>= 8 {
			f(byte(code))
		}
	}
}

// urlCodes has the one or three bytes that stand for each byte, the first lowest.
var urlCodes = func() (codes [256]uint32) {
	const hex = "0123456789ABCDEF"
	for c := range codes {
		codes[c] = '%' | uint32(hex[c>>4])<<8 | uint32(hex[c&15])<<16
	}
	for _, c := range "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-*_" {
		codes[c] = uint32(c)
	}
	codes[' '] = '+'
	return codes
}()
