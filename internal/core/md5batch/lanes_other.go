//go:build !(amd64 || arm64) || purego

package md5batch

// SumAll stores the digest of keys[i] in dst[i], for at most Size keys.
func SumAll(dst []Digest, keys []string) { sumAllGo(dst, keys) }
