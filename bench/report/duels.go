package main

import "slices"

// A duel is a benchmark of ours, and the one that it is measured against.
type duel struct{ title, ours, rival, theirs string }

// against sets two lookups among 100 nodes against each other.
func against(title, ours, peer string) duel {
	return duel{title, lookup(100, ours), peer, lookup(100, peer)}
}

var headlineDuels = []duel{
	against("MultiProbe", "MultiProbe", "ckit-multiprobe"),
	against("Table", "Table", "groupcache"),
	against("Ring", "Ring", "authzed"),
	against("Ketama", "Ketama", "serialx"),
	against("Rendezvous", "Rendezvous", "go-rendezvous"),
	against("JumpBack", "JumpBack", "go-jump"),
}

var allDuels = slices.Concat(headlineDuels, []duel{
	against("Ring", "Ring", "ckit-ring"),
	against("Ring, with groupcache's CRC32", "Ring-CRC32", "groupcache"),
	against("Modulo, with gomemcache's CRC32", "Modulo-CRC32", "gomemcache"),
	against("FNVRing", "FNVRing", "groupcache"),
	against("Jump", "Jump", "go-jump"),
	{"JumpBack, 1,000 nodes", lookup(1000, "JumpBack"), "go-jump", lookup(1000, "go-jump")},
	{
		"Rendezvous, `purego`", pureGo + lookup(100, "Rendezvous"),
		"go-rendezvous", pureGo + lookup(100, "go-rendezvous"),
	},
	{"`compat.Serialx`", lookup(100, "compat.Serialx"), "serialx, one point a node", lookup(100, "serialx-1")},
	against("`compat.GoZero`", "compat.GoZero", "go-zero"),
})

func (r *results) duels(duels []duel) string {
	t := newTable("chash", "Time", "Peer", "Time", "Speed-up")
	for _, d := range duels {
		ours, theirs := r.time(d.ours), r.time(d.theirs)
		t.row(d.title, ours.time(), d.rival, theirs.time(), theirs.over(ours).times())
	}
	return t.String()
}

// costs sets some work against a simpler case of it.
func (r *results) costs() string {
	weights := func(title, kind, work string) duel {
		name := func(kind string) string { return "Weights/nodes=1000/weights=" + kind + "/work=" + work }
		return duel{title, name(kind), "equal weights", name("equal")}
	}
	overRing := func(title, prefix string, nodes int) duel {
		return duel{title, prefix + lookup(nodes, "MultiProbe"), "Ring", prefix + lookup(nodes, "Ring")}
	}
	const cluster = "Cluster/strategy=Table/state="
	t := newTable("Work", "Time", "Baseline", "Time", "Cost")
	for _, d := range []duel{
		overRing("MultiProbe", "", 100),
		overRing("The same, 1,000 nodes", "", 1000),
		overRing("The same, 10,000 nodes", "", 10_000),
		overRing("MultiProbe, `purego`", pureGo, 100),
		overRing("The same, 1,000 nodes", pureGo, 1000),
		{"Table", lookup(100, "Table"), "a bare xxhash", "Bare/hash=xxhash"},
		{"Ketama", lookup(100, "Ketama"), "a bare md5.Sum", "Bare/hash=md5"},
		{"Table, keys of 18 to 24 bytes", "MixedLengths/strategy=Table", "21 bytes", cluster + "bare"},
		{"Table, `IndexHash`", "IndexHash/strategy=Table", "`Locate`", cluster + "bare"},
		{"Table in a `Cluster`", cluster + "healthy", "the bare locator", cluster + "bare"},
		{"The same, during endless changes", cluster + "changing", "changes to another cluster", cluster + "beside"},
		weights("MultiProbe, 1,000 distinct weights", "distinct", "MultiProbe"),
		weights("The same, three replicas", "distinct", "replicas"),
		weights("MultiProbe, one of 1,000 nodes with 99% of the weight", "giant", "MultiProbe"),
		weights("Rendezvous, 1,000 distinct weights", "distinct", "Rendezvous"),
		weights("Table's build, the same", "distinct", "Table"),
	} {
		ours, floor := r.time(d.ours), r.time(d.theirs)
		t.row(d.title, ours.time(), d.rival, floor.time(), ours.over(floor).times())
	}
	return t.String()
}
