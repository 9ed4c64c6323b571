package hashes

// eachUnit calls f with the UTF-16 code units of key, which are what Java's
// strings hold. Each byte of invalid UTF-8 gives U+FFFD. It is small enough to
// be inlined with f, and takes half the time of an iter.Seq.
func eachUnit(key string, f func(unit uint32)) {
	for _, r := range key {
		if r > 0xffff { // a surrogate pair
			f(0xd7c0 + uint32(r>>10))
			r = 0xdc00 + r&0x3ff
		}
		f(uint32(r))
	}
}

// JavaNative is String.hashCode.
func JavaNative(key string) (h uint32) {
	eachUnit(key, func(u uint32) { h = 31*h + u })
	return h
}

// JavaFNV1 is FNV-1 of whole code units, from the basis h.
func JavaFNV1(h, prime uint32, key string) uint32 {
	eachUnit(key, func(u uint32) { h = h*prime ^ u })
	return h
}

// JavaFNV1a is FNV-1a of whole code units, from the basis h.
func JavaFNV1a(h, prime uint32, key string) uint32 {
	eachUnit(key, func(u uint32) { h = (h ^ u) * prime })
	return h
}

// JavaMySQL is xmemcached's MYSQL_HASH.
func JavaMySQL(key string) (h uint32) {
	step := uint32(4)
	eachUnit(key, func(u uint32) {
		h ^= (h%64+step)*u + h<<8
		step += 3
	})
	return h
}

// JavaELF is xmemcached's ELF_HASH.
func JavaELF(key string) (h uint32) {
	eachUnit(key, func(u uint32) {
		h = h<<4 + u
		top := h & 0xf0000000
		h ^= top>>24 | top
	})
	return h
}

// JavaRS is xmemcached's RS_HASH.
func JavaRS(key string) (h uint32) {
	factor := uint32(63689)
	eachUnit(key, func(u uint32) {
		h = h*factor + u
		factor *= 378551
	})
	return h & 0x7fffffff
}

// JavaLua is xmemcached's LUA_HASH, which reads fewer than 32 evenly spaced
// units, from the last one backwards.
func JavaLua(key string) uint32 {
	length := 0
	eachUnit(key, func(uint32) { length++ })
	var picked [32]uint32
	n, step := 0, length/32+1
	skip := step + length%step
	eachUnit(key, func(u uint32) {
		skip--
		if skip == 0 {
			picked[n], n, skip = u, n+1, step
		}
	})
	h := int64(length)
	for i := n - 1; i >= 0; i-- {
		h ^= h<<5 + h>>2 + int64(picked[i])
	}
	return uint32(h)
}
