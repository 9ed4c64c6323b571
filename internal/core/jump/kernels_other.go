//go:build !amd64 || purego

package jump

const hasKernels = false

// Forward returns the bucket of a key's hash, among up to 2^31-1.
func Forward(hash uint64, buckets uint32) uint32 { return forwardGo(hash, buckets) }

func forwardTwelve(*[Batch]uint64, uint32) {}
