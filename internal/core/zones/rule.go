package zones

// A Rule orders the live nodes by what ranks ahead of them in their own zones.
// While all nodes are up, both rules give one order.
type Rule int

const (
	// Failover spreads the whole rank, and then drops the dead nodes. So they use up
	// their zones' turns, and the order does not depend on who is down.
	Failover Rule = iota

	// Replicas spreads that result once more, so that each zone has a turn in each round.
	Replicas
)

// A place is where a live node goes. Nodes sort by round, then by delay, then as they rank.
type place struct{ round, delay int32 }

// place returns that of a live node, given the nodes of its zone that rank ahead of it.
func (r Rule) place(ahead count) place {
	if r == Failover {
		return place{delay: ahead.live + ahead.dead}
	}
	return place{round: ahead.live, delay: ahead.dead}
}

func (p place) before(q place) bool {
	return p.round < q.round || p.round == q.round && p.delay < q.delay
}
