// Package ledger keeps the books of a Router.
package ledger

// A Ledger counts requests in flight. Its zero value is empty.
//
// Goroutines on other cores take turns at it, so a request writes to as few
// places as it can: the first fields, one load and one entry.
type Ledger struct {
	InFlight int
	free     int32 // the first entry that holds no request, or len(entries)

	entries []entry
	loads   []int32 // by account

	accounts []int32          // by position in the list
	byName   map[string]int32 // those, and any that left with a load
	spare    []int32          // the accounts of no name
}

// An entry is one request. Its serial changes when it ends, which voids the ticket.
type entry struct {
	account  int32
	nextFree int32
	serial   uint64
}

// A Ticket stands for one request.
type Ticket struct {
	entry  int32
	serial uint64
}

// Follow makes positions refer to a new list of so many nodes. An account outlasts
// its node for as long as it has a load.
func (l *Ledger) Follow(nodes int, nameOf func(node int) string) {
	if l.byName == nil {
		l.byName = make(map[string]int32, nodes)
	}
	for name, account := range l.byName {
		if l.loads[account] == 0 {
			delete(l.byName, name)
			l.spare = append(l.spare, account)
		}
	}
	l.accounts = make([]int32, nodes)
	for i := range nodes {
		name := nameOf(i)
		if _, ok := l.byName[name]; !ok {
			l.byName[name] = l.newAccount()
		}
		l.accounts[i] = l.byName[name]
	}
}

func (l *Ledger) newAccount() int32 {
	if len(l.spare) == 0 {
		l.loads = append(l.loads, 0)
		return int32(len(l.loads) - 1)
	}
	account := l.spare[len(l.spare)-1]
	l.spare = l.spare[:len(l.spare)-1]
	return account
}

// Load returns how many requests a node has.
func (l *Ledger) Load(node int) int { return int(l.loads[l.accounts[node]]) }

// LoadOf is Load by name, also for a node that has left.
func (l *Ledger) LoadOf(name string) int {
	if account, ok := l.byName[name]; ok {
		return int(l.loads[account])
	}
	return 0
}

// Open gives a node one more request.
func (l *Ledger) Open(node int) Ticket {
	i := l.free
	if int(i) == len(l.entries) {
		l.entries = append(l.entries, entry{nextFree: i + 1})
	}
	e := &l.entries[i]
	l.free, e.account = e.nextFree, l.accounts[node]
	l.loads[e.account]++
	l.InFlight++
	return Ticket{i, e.serial}
}

// Close ends a request, unless it has ended.
func (l *Ledger) Close(t Ticket) {
	if e := &l.entries[t.entry]; e.serial == t.serial {
		e.serial++
		l.loads[e.account]--
		l.InFlight--
		l.free, e.nextFree = t.entry, l.free
	}
}
