package ledger

import (
	"strconv"
	"testing"
)

// Each list has three nodes, one of them new, and a request outlasts its node by two changes.
func TestChurnLeavesNothingBehind(t *testing.T) {
	var l Ledger
	var tickets [3]Ticket
	for change := range 1000 {
		l.Follow(3, func(node int) string { return strconv.Itoa(change + node) })
		if change >= len(tickets) {
			l.Close(tickets[change%3])
		}
		tickets[change%3] = l.Open(0)
		if change > 2 && (l.InFlight != 3 || l.LoadOf(strconv.Itoa(change-2)) != 1 || l.Load(1) != 0) {
			t.Fatalf("after %d changes, the loads are %v", change, l.loads)
		}
	}
	if len(l.byName) > 6 || len(l.loads) > 6 || len(l.spare) > 6 || len(l.entries) > 3 {
		t.Errorf("%d names, %d accounts and %d entries are left", len(l.byName), len(l.loads), len(l.entries))
	}
}
