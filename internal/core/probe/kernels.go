package probe

// The kernels look at eight buckets, one for each probe, and XOR their entries with
// the probes' words. These are their plain twins.

// leastGo returns the least XOR in the probes' own buckets, or any vacant one if they are empty.
func leastGo(t *table, p Probes) uint32 {
	least, buckets, shift := ^uint32(0), t.buckets, t.shift&31
	probe, word, stride := p.First, t.word(p.First), p.Step<<(t.nodeBits&31)
	for range Count {
		b, w := &buckets[probe>>shift], word|tagMask
		least = min(least, min(b[0]^w, b[1]^w, b[2]^w, b[3]^w, b[4]^w, b[5]^w))
		if b[6] != 0 { // seldom
			least = min(least, b[6]^w, b[7]^w)
		}
		probe, word = probe+p.Step, word+stride
	}
	return least
}

// nextGo looks at the buckets whose numbers differ from the probes' own by lap. It
// fills out with the distinct XORs of points, ascending and at least from. Where those
// run out, it stores a number that is not one of them. It reports whether a bucket is crowded.
func nextGo(t *table, p Probes, lap, from uint32, out []uint32) (isCrowded bool) {
	var found [Count*len(bucket{}) + 1]uint32 // less from
	n, least := 0, ^uint32(0)
	for i := range uint32(Count) {
		b, w := &t.buckets[p.at(i)>>(t.shift&31)^lap], t.word(p.at(i))
		for _, entry := range b {
			least, found[n] = min(least, entry^w), (entry^w)-from
			n += int(entry >> 31) // it is not vacant
		}
	}
	passed := uint32(0)
	for i := range out {
		nearest := vacant - from - passed
		for _, x := range found[:n] {
			nearest = min(nearest, x-passed)
		}
		out[i], passed = from+passed+nearest, passed+nearest+1
	}
	return least&tagMask == crowded
}

// prefetchGo loads the probes' buckets into the cache. The result only keeps the loads from being dropped.
//
//go:noinline
func prefetchGo(t *table, p Probes) (sum uint32) {
	for i := range uint32(Count) {
		sum += t.buckets[p.at(i)>>(t.shift&31)][0]
	}
	return sum
}
