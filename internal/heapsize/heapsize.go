// Package heapsize measures memory, for benchmarks and the compare command.
package heapsize

import "runtime"

// Of returns how many bytes of heap the result of build keeps alive.
func Of[T any](build func() T) float64 {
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
