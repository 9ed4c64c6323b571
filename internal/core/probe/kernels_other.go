//go:build !(amd64 || arm64) || purego

package probe

const hasKernels = false

func least(t *table, p Probes) uint32 { return leastGo(t, p) }

func next(t *table, p Probes, lap, from uint32, out []uint32) (isCrowded bool) {
	return nextGo(t, p, lap, from, out)
}

func prefetch(t *table, p Probes) { prefetchGo(t, p) }
