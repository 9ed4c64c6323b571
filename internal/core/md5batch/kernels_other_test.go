//go:build !amd64 || purego

package md5batch

func narrowerKernels() []kernel { return nil }
