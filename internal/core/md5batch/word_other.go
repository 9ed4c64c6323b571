//go:build !amd64 || purego

package md5batch

const hasShortWord = false

func shortWord(key string) uint32 { return Sum(key)[0] }
