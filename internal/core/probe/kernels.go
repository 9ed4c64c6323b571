package probe

// The kernels look at eight buckets, one for each probe, and XOR their entries with
// the probes' words. These are their plain twins.

// leastGo returns the least XOR in the probes' own buckets.
func leastGo(t *table, p Probes) uint32 {
	least, buckets, shift, probe := ^uint32(0), t.buckets, t.shift&31, p.First
	for range Count {
		b, w := &buckets[probe>>shift], t.word(probe)
		least = min(least, min(min(b[0]^w, b[1]^w), min(b[2]^w, b[3]^w)), min(min(b[4]^w, b[5]^w), min(b[6]^w, b[7]^w)))
		probe += p.Step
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
