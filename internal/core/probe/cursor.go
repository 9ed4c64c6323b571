package probe

// A cursor goes through a table's points, nearest first, and of equal ones the smaller
// name first. Lap 0 covers the probes' own buckets, lap 1 those whose numbers differ
// from them by an XOR of 1, and so on. A point comes once for each probe.
type cursor struct {
	node     int
	distance uint32

	table     *table
	probes    Probes
	lap, from uint32 // the next point is in this lap with this XOR or more, or in a later lap
	batch     [8]uint32
	at, end   int // in batch
	ask       int // the size of the next one
}

// start readies a zero cursor for a caller that expects to need so many points.
func (c *cursor) start(t *table, p Probes, expected int) {
	c.table, c.probes, c.from, c.ask = t, p, point, min(expected, len(c.batch))
}

// next moves to the next point, unless there is none.
func (c *cursor) next() bool {
	for {
		if c.at == c.end {
			if int(c.lap) == len(c.table.buckets) {
				return false
			}
			c.fetch()
		}
		if x := c.batch[c.at]; x >= c.from && isPoint(x) {
			c.node, c.distance = c.table.node(x), c.table.distance(c.lap, x)
			c.at, c.from = c.at+1, x+1
			return true
		}
		c.lap, c.from, c.at = c.lap+1, point, c.end
	}
}

func (c *cursor) fetch() {
	t, batch := c.table, c.batch[:c.ask]
	if next(t, c.probes, c.lap, c.from, batch) {
		c.addSpills(batch)
	}
	c.at, c.end, c.ask = 0, len(batch), min(2*c.ask+1, len(c.batch))
}

// addSpills merges into batch the points that found no room in their buckets.
func (c *cursor) addSpills(batch []uint32) {
	t, from := c.table, c.from
	for i, x := range batch {
		if x < from || !isPoint(x) {
			batch[i], from = vacant, vacant
		} else {
			from = x + 1
		}
	}
	for i := range uint32(Count) {
		probe := c.probes.at(i)
		last := t.buckets[probe>>t.shift^c.lap][len(bucket{})-1]
		if last&tagMask != crowded^tagMask {
			continue
		}
		for j := last &^ tagMask; t.spills[j] != 0; j++ {
			if x := t.spills[j] ^ t.word(probe); x >= c.from {
				insert(batch, x)
			}
		}
	}
}

// insert puts x in a sorted list, at the cost of the last, unless it is there already.
func insert(sorted []uint32, x uint32) {
	for i, y := range sorted {
		if x == y {
			return
		}
		sorted[i], x = min(x, y), max(x, y)
	}
}
