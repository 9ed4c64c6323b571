//go:build (amd64 || arm64) && !purego

package probe

// least needs hasKernels. Its caller asks, which lets it be inlined.
func least(t *table, p Probes) uint32 {
	return leastVector(t.base, uint(p.First), uint(p.Step), t.shift, t.nodeBits)
}

func next(t *table, p Probes, lap, from uint32, out []uint32) (isCrowded bool) {
	if !hasKernels {
		return nextGo(t, p, lap, from, out)
	}
	x := nextVector(t.base, uint(p.First), uint(p.Step), t.shift, t.nodeBits, uint(lap), uint(from), out)
	return x&tagMask == crowded
}

func prefetch(t *table, p Probes) {
	if !hasKernels {
		prefetchGo(t, p)
		return
	}
	prefetchVector(t.base, uint(p.First), uint(p.Step), t.shift)
}

//go:noescape
func prefetchVector(buckets *uint32, first, step, shift uint)

//go:noescape
func leastVector(buckets *uint32, first, step, shift, nodeBits uint) (least uint32)

// The slice must not be empty.
//
//go:noescape
func nextVector(buckets *uint32, first, step, shift, nodeBits, lap, from uint, out []uint32) (least uint32)
