package hashes

// Golden is 2^64 divided by the golden ratio, the step of SplitMix64.
const Golden = 0x9e3779b97f4a7c15

// SplitMix returns the first output of SplitMix64 seeded with state. The next
// is that of state+Golden.
func SplitMix(state uint64) uint64 {
	z := state + Golden
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
