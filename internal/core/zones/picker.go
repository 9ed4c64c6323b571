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
	// The caller may set these before the first node.
	Whole bool   // the rank is sure to reach every node
	Thin  []bool // by zone: it can rank that zone's live nodes apart; see [Picker.Awaited]

	zones *Zones
	of    []int32 // of zones, a step nearer
	n     int
	step  place // from one live node of a zone to its next

	// By zone: the best place that its next live node can have. In the stead of
	// when that was met, it has how many are left.
	next []place

	open, alsoOpen int // the first two zones that may supply a pick, or less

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
	p.zones, p.of, p.n = z, z.Of, n
	p.step, p.open, p.alsoOpen, p.bar = round, 0, 0, never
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

// Add takes the next node of the rank, which it must want, and reports whether it has seen enough.
func (p *Picker) Add(node int) (enough bool) {
	p.take(node)
	p.open = p.nextOpen(p.open)
	switch {
	case p.open == len(p.next):
		return true
	case p.Whole && p.next[p.open]%round == 1 && p.settled(): // there is no need to find the zone's last node
		p.take(p.lastOf(p.open))
		p.open = len(p.next)
		return true
	}
	return p.Thin != nil && p.Thin[p.open] && p.settled()
}

// Awaited is for when Add has seen enough. It returns a thin zone, or -1. The caller must
// then go on with the rank of that zone's live nodes, which spares it all that lies between them.
func (p *Picker) Awaited() (zone int) {
	p.Thin = nil
	if p.open == len(p.next) {
		return -1
	}
	return p.open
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

// settled reports whether only one zone can still supply picks, and their places among
// the others are the same however many dead nodes are yet to come before them.
func (p *Picker) settled() bool {
	const few = 32 // for more picks, asking would cost more than it saves
	p.alsoOpen = p.nextOpen(max(p.alsoOpen, p.open+1))
	if p.alsoOpen < len(p.next) || len(p.picks) > few {
		return false
	}
	next := p.next[p.open]
	return !slices.ContainsFunc(p.picks, func(pick place) bool {
		rounds := pick/liveRound - next/liveRound
		return pick/liveRound >= next/liveRound && pick/round > (next+rounds*p.step)/round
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
	p.Whole, p.Thin, p.zones, p.of = false, nil, nil, nil
	p.picks, p.met = p.picks[:0], p.met[:0]
	pickers.Put(p)
	return dst
}
