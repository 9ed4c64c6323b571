package profile

import (
	"strconv"

	"github.com/chash/chash/internal/core/hashes"
	"github.com/chash/chash/internal/core/md5batch"
	"github.com/chash/chash/internal/core/mem"
)

// A Hasher is one client's way of hashing text.
type Hasher[H Hash] struct {
	Sum func(key string) H

	// SumAll stores the hashes of up to [md5batch.Size] keys. It is nil where
	// that is no quicker than Sum.
	SumAll func(dst []H, keys []string)
}

// Hashing returns the Hasher that has only a Sum.
func Hashing[H Hash](sum func(key string) H) Hasher[H] { return Hasher[H]{Sum: sum} }

// The hashers that many clients share.
var (
	CRC32 = Hashing(hashes.CRC32)
	CRC15 = Hashing(hashes.CRC15)
	FNV1a = Hashing(func(key string) uint32 { return hashes.FNV1a[uint8](hashes.Basis32, hashes.Prime32, key) })

	// The C# clients make a new object for every hash, whose basis is then still 0.
	MixedFNV = Hashing(func(key string) uint32 { return hashes.MixedFNV(0, key) })

	MD5 = Hasher[uint32]{md5batch.Word, func(dst []uint32, keys []string) {
		var digests [md5batch.Size]md5batch.Digest
		md5batch.SumAll(digests[:], keys)
		for i := range keys {
			dst[i] = digests[i][0]
		}
	}}
)

// FromMD5 returns the hasher that reads a key's MD5 in its own way.
func FromMD5[H Hash](read func(md5batch.Digest) H) Hasher[H] {
	sum := func(key string) H { return read(md5batch.Sum(key)) }
	return Hasher[H]{sum, func(dst []H, keys []string) {
		var digests [md5batch.Size]md5batch.Digest
		md5batch.SumAll(digests[:], keys)
		for i := range keys {
			dst[i] = read(digests[i])
		}
	}}
}

func (h Hasher[H]) sumAll(dst []H, keys []string) {
	if h.SumAll != nil {
		h.SumAll(dst, keys)
		return
	}
	for i, key := range keys {
		dst[i] = h.Sum(key)
	}
}

var (
	buffers mem.Pool[byte]
	parts   mem.Pool[string]
)

// OfPart returns the hasher of the part of each key.
func (h Hasher[H]) OfPart(part func(key string) string) Hasher[H] {
	of := Hashing(func(key string) H { return h.Sum(part(key)) })
	if h.SumAll != nil {
		of.SumAll = func(dst []H, keys []string) {
			buf := parts.Get(len(keys))
			defer parts.Put(buf)
			for i, key := range keys {
				(*buf)[i] = part(key)
			}
			h.SumAll(dst, *buf)
			clear(*buf) // the pool must not keep the keys alive
		}
	}
	return of
}

// OfText returns the hasher of the text that write appends for each key.
func (h Hasher[H]) OfText(write func(dst []byte, key string) []byte) Hasher[H] {
	return Hashing(func(key string) H { return h.SumOf(func(dst []byte) []byte { return write(dst, key) }) })
}

// Prefixed returns the hasher of prefix and each key.
func (h Hasher[H]) Prefixed(prefix string) Hasher[H] {
	if prefix == "" {
		return h
	}
	return h.OfText(func(dst []byte, key string) []byte { return append(append(dst, prefix...), key...) })
}

// Then returns the hasher that passes each hash through f.
func (h Hasher[H]) Then(f func(hash H) H) Hasher[H] {
	sum := func(key string) H { return f(h.Sum(key)) }
	return Hasher[H]{sum, func(dst []H, keys []string) {
		h.sumAll(dst, keys)
		for i := range keys {
			dst[i] = f(dst[i])
		}
	}}
}

// EmptyIsZero returns h, except that the empty key has the hash 0.
func (h Hasher[H]) EmptyIsZero() Hasher[H] {
	var zero H
	if h.Sum("") == zero {
		return h
	}
	sum := func(key string) H {
		if key == "" {
			return zero
		}
		return h.Sum(key)
	}
	return Hasher[H]{sum, func(dst []H, keys []string) {
		h.sumAll(dst, keys)
		for i, key := range keys {
			if key == "" {
				dst[i] = zero
			}
		}
	}}
}

// SumOf hashes the text that write appends.
func (h Hasher[H]) SumOf(write func(dst []byte) []byte) H {
	buf := buffers.Get(0)
	defer buffers.Put(buf)
	*buf = write(*buf)
	return h.Sum(mem.String(*buf))
}

// RetryBySum is the retry rule that goes back to the first Perl client: add the hash
// of a number and the key to the last hash. The numbers count from first.
func RetryBySum(h Hasher[uint32], first int) func(key string, last uint32, try int) uint32 {
	return func(key string, last uint32, try int) uint32 {
		return last + h.SumOf(func(dst []byte) []byte { return append(AppendInt(dst, first+try), key...) })
	}
}

// AppendInt appends i in decimal.
func AppendInt(dst []byte, i int) []byte { return strconv.AppendInt(dst, int64(i), 10) }
