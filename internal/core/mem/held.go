package mem

import "runtime"

// Held returns how many bytes of heap the result of build keeps alive.
func Held[T any](build func() T) float64 {
	live := func() float64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&m)
		return float64(m.HeapAlloc)
	}
	before := live()
	v := build()
	after := live()
	runtime.KeepAlive(v)
	return max(0, after-before)
}
