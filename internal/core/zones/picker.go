package zones

import (
	"math"
	"slices"
	"sync"
)

// A place sorts as its node does in the spread rank. From the top it holds three
// counts: the live nodes of its zone that are ahead of it, if the rank is spread
// again; all nodes of its zone that are ahead of it; and when it was met.
type place uint64

const (
	round     place = 1 << 20 // more than there are nodes
	liveRound       = round * round
	never     place = math.MaxUint64
)

// A Picker is shown the nodes of a rank in order, and finds the first few of the
// spread rank. It says when it has seen enough, so no more is ranked than must be.
type Picker struct {
	Whole bool // the caller may set it if the rank is sure to reach every node

	zones *Zones
	of    []int32 // of zones, a step nearer
	n     int
	step  place // from one live node of a zone to its next

	// By zone: the best place that its next live node can have. In the stead of
	// when that was met, it has how many are left.
	next []place
	open int // no earlier zone can supply a pick

	picks []place
	bar   place // a pick must be below it
	met   []int32
	seen  []bool // by node: it is in met
}

var pickers = sync.Pool{New: func() any { return new(Picker) }}

// Pick starts a search for the first n nodes, for n from 1 to z.Up. If again is true,
// those that are up are spread once more, so that each zone has a turn in each round.
func (z *Zones) Pick(n int, again bool) *Picker {
	p := pickers.Get().(*Picker)
	p.Whole, p.zones, p.of, p.n = false, z, z.Of, n
	p.step, p.open, p.bar = round, 0, never
	if again || z.Healthy() {
		p.step += liveRound
	}
	p.next = append(p.next[:0], z.firsts...)
	if len(p.seen) < len(z.Of) {
		p.seen = make([]bool, len(z.Of))
	}
	return p
}

// Wants reports whether node could change the result.
func (p *Picker) Wants(node int) bool { return p.next[p.of[node]] < p.bar && !p.seen[node] }

// Add takes the next node of the rank, which it must want, and reports whether the result is final.
func (p *Picker) Add(node int) (final bool) {
	p.take(node)
	p.open = p.nextOpen(p.open)
	if p.open == len(p.next) {
		return true
	}
	if !p.Whole || !p.waitsForOne() {
		return false
	}
	p.take(p.lastOf(p.open))
	return true
}

// AddLive is Add for a caller that shows only live nodes, and counts the dead. The function
// returns how many of those are ahead of the node in its zone, or else any number from enough up.
func (p *Picker) AddLive(node int, deadAhead func(enough int) int) {
	zone := p.of[node]
	next := p.next[zone]
	liveAhead := p.zones.firsts[zone] - next%round
	next += liveAhead*round - next%liveRound/round*round // as if none were dead
	if next >= p.bar {
		return
	}
	enough := min((p.bar-next)/round+1, round)
	p.next[zone] = next + place(deadAhead(int(enough)))*round
	p.take(node)
}

func (p *Picker) take(node int) {
	next := &p.next[p.of[node]]
	pick := *next - *next%round + place(len(p.met))
	p.met, p.seen[node] = append(p.met, int32(node)), true
	switch {
	case p.zones.Down[node]:
		*next += round
		return
	case *next%round == 1:
		*next = never
	default:
		*next += p.step - 1
	}
	p.picks = append(p.picks, pick)
	if len(p.picks) == p.n || len(p.picks) > p.n+p.n/8 { // a long list is sorted only now and then
		p.keepBest()
		p.bar = p.picks[p.n-1] - p.picks[p.n-1]%round
	}
}

func (p *Picker) keepBest() {
	slices.Sort(p.picks)
	p.picks = p.picks[:min(p.n, len(p.picks))]
}

// nextOpen returns the first zone from this one on that may supply a pick, or their number.
func (p *Picker) nextOpen(zone int) int {
	if p.bar == 0 {
		return len(p.next)
	}
	for zone < len(p.next) && p.next[zone] >= p.bar {
		zone++
	}
	return zone
}

// waitsForOne reports whether only one node can still be picked, and its place among
// the picks is the same however late it comes. That spares the long search for a
// zone's only node. The check itself is quick only for few picks and zones.
func (p *Picker) waitsForOne() bool {
	const few = 32
	next := p.next[p.open]
	if next%round != 1 || len(p.picks) > few || len(p.next) > few || p.nextOpen(p.open+1) < len(p.next) {
		return false
	}
	return !slices.ContainsFunc(p.picks, func(pick place) bool {
		return pick/liveRound == next/liveRound && pick/round > next/round
	})
}

// lastOf returns the one live node of a zone that has not been met.
func (p *Picker) lastOf(zone int) int {
	last := p.zones.sums[zone]
	for _, node := range p.met {
		if int(p.of[node]) == zone && !p.zones.Down[node] {
			last -= int(node)
		}
	}
	return last
}

// End appends the picks, which are fewer than n if the rank ended early. The Picker must not be used again.
func (p *Picker) End(dst []int) []int {
	p.keepBest()
	for _, pick := range p.picks {
		dst = append(dst, int(p.met[pick%round]))
	}
	for _, node := range p.met {
		p.seen[node] = false
	}
	p.zones, p.of, p.picks, p.met = nil, nil, p.picks[:0], p.met[:0]
	pickers.Put(p)
	return dst
}
