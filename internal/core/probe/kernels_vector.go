//go:build (amd64 || arm64) && !purego

package probe

func least(t *table, p Probes) uint32 {
	if !hasKernels {
		return leastGo(t, p)
	}
	return leastVector(&t.buckets[0][0], uint(p.First), uint(p.Step), t.shift, t.nodeBits)
}

func next(t *table, p Probes, lap, from uint32, out []uint32) (isCrowded bool) {
	if !hasKernels {
		return nextGo(t, p, lap, from, out)
	}
	x := nextVector(&t.buckets[0][0], uint(p.First), uint(p.Step), t.shift, t.nodeBits, uint(lap), uint(from), out)
	return x&tagMask == crowded
}

//go:noescape
func leastVector(buckets *uint32, first, step, shift, nodeBits uint) (least uint32)

// The slice must not be empty.
//
//go:noescape
func nextVector(buckets *uint32, first, step, shift, nodeBits, lap, from uint, out []uint32) (least uint32)
