package main

import (
	"slices"
	"strings"
)

// This file has the tables of the README and docs/performance.md.

var (
	strategies = strings.Fields("MultiProbe Table Rendezvous JumpBack Jump Maglev Ring Ketama FNVRing Modulo")
	exact      = strings.Fields("Rendezvous JumpBack Jump Modulo") // in their shares
	peers      = strings.Fields("ckit-multiprobe ckit-ring authzed groupcache serialx go-rendezvous go-jump gomemcache")
	sizes      = []int{10, 100, 1000, 10_000}
)

func lookup(lib string, nodes int) benchmark {
	return withPeers.at("Lookup/nodes=%d/lib=%s", nodes, lib)
}

// call names one of the benchmarks that have a case for each strategy, size and weighting.
func call(name, strategy string, nodes int, weights string) benchmark {
	return calls.at("%s/strategy=%s/nodes=%d/weights=%s", name, strategy, nodes, weights)
}

func threeReplicas(strategy string, nodes int, weights string) benchmark {
	return calls.at("Rank/strategy=%s/nodes=%d/weights=%s/replicas=3", strategy, nodes, weights)
}

func failover(strategy string, nodes int, down string) benchmark {
	return calls.at("Failover/strategy=%s/nodes=%d/weights=equal/down=%s/call=Lookup", strategy, nodes, down)
}

func batch(strategy string, nodes, keys int) benchmark {
	return calls.at("Batch/strategy=%s/nodes=%d/keys=%d", strategy, nodes, keys)
}

func balance(lib string, nodes int) benchmark {
	switch {
	case slices.Contains(peers, lib):
		return withPeers.placements().at("Balance/nodes=%d/lib=%s", nodes, lib)
	case nodes > 1000:
		return calls.placements().at("Balance/strategy=%s/nodes=%d", lib, nodes)
	}
	return root.placements().at("Balance/nodes=%d/strategy=%s", nodes, lib)
}

func (r *results) strategies() string {
	t := newTable("Strategy", "Busiest of 100 nodes", "Of 1,000", "Needless moves, on a join", "On a leave",
		"Lookup, 100 nodes", "1,000 nodes")
	for _, s := range strategies {
		busiest := func(nodes int) string { return r.get(balance(s, nodes), "busiest/fair").as("%.2f") }
		needless := func(change string) string {
			b := root.placements().at("Monotonicity/change=%s/strategy=%s", change, s)
			return r.get(b, "%needless").as("%.2g%%")
		}
		t.row("`"+s+"`", busiest(100), busiest(1000), needless("join"), needless("leave"),
			r.time(lookup(s, 100)).time(), r.time(lookup(s, 1000)).time())
	}
	return t.String()
}

// A duel is a benchmark of ours, and the one that it is measured against.
type duel struct {
	title  string
	ours   benchmark
	rival  string
	theirs benchmark
}

// against sets two lookups among 100 nodes against each other.
func against(ours, peer string) duel { return duel{ours, lookup(ours, 100), peer, lookup(peer, 100)} }

var headlineDuels = []duel{
	against("MultiProbe", "ckit-multiprobe"),
	against("Table", "groupcache"),
	against("Ring", "authzed"),
	against("Ketama", "serialx"),
	against("Rendezvous", "go-rendezvous"),
	against("JumpBack", "go-jump"),
}

func (r *results) headline() string { return r.duels(headlineDuels) }

func (r *results) peers() string {
	return r.duels(slices.Concat(headlineDuels, []duel{
		against("Jump", "go-jump"),
		against("Ring", "ckit-ring"),
		{"Ring with CRC32", lookup("Ring-CRC32", 100), "groupcache", lookup("groupcache", 100)},
		{"Modulo with CRC32", lookup("Modulo-CRC32", 100), "gomemcache", lookup("gomemcache", 100)},
		{"compat.Serialx", lookup("compat.Serialx", 100), "serialx, one point a node", lookup("serialx-one", 100)},
		against("compat.GoZero", "go-zero"),
	}))
}

func (r *results) duels(duels []duel) string {
	t := newTable("chash", "Time", "Peer", "Time", "Speed-up")
	for _, d := range duels {
		ours, theirs := r.time(d.ours), r.time(d.theirs)
		t.row(d.title, ours.time(), d.rival, theirs.time(), theirs.over(ours).times())
	}
	return t.String()
}

func (r *results) lookups() string {
	t := newTable("Nodes", "10", "100", "1,000", "10,000", "100,000")
	for _, s := range strategies {
		among := func(nodes int) string { return r.time(lookup(s, nodes)).time() }
		largest := ""
		if s != "Table" { // which refuses so many
			largest = among(100_000)
		}
		t.row(s, among(10), among(100), among(1000), among(10_000), largest)
	}
	return t.String()
}

func (r *results) balance() string {
	return grid(strategies, sizes, func(s string, n int) string {
		if n > 1000 && slices.Contains(exact, s) {
			return ""
		}
		return r.get(balance(s, n), "busiest/fair").as("%.2f") + "/" + r.get(balance(s, n), "idlest/fair").as("%.2f")
	})
}

func (r *results) hashes() string {
	t := newTable("Hash", "Alone", "Ring lookup", "Ring's busiest node")
	for _, h := range strings.Fields("XXHash Seeded Murmur3 MD5 CRC32 FNV1 FNV1a MixedFNV") {
		bare, ring := calls.at("Hash/hash=%s/in=bare", h), calls.at("Hash/hash=%s/in=Ring", h)
		t.row(h, r.time(bare).time(), r.time(ring).time(), r.get(ring, "busiest/fair").as("%.2f"))
	}
	return t.String()
}

func (r *results) changes() string {
	t := newTable("Strategy", "Build", "Memory", "Add or remove", "Replace, unchanged", "Mark down")
	for _, s := range strategies {
		build := withPeers.at("Build/nodes=1000/lib=%s", s)
		change := func(kind string) string { return r.time(calls.at("Change/strategy=%s/change=%s", s, kind)).time() }
		mark := r.time(call("MarkDown", s, 1000, "equal")).time()
		t.row(s, r.time(build).time(), r.get(build, "B-held").bytes(), change("member"), change("none"), mark)
	}
	return t.String()
}

func (r *results) replicas() string {
	t := newTable("Nodes", "10", "1,000", "10,000", "`Assign`")
	for _, s := range strategies {
		among := func(nodes int) string { return r.time(threeReplicas(s, nodes, "equal")).time() }
		t.row(s, among(10), among(1000), among(10_000), r.time(calls.at("Assign/strategy=%s/factor=1", s)).time())
	}
	return t.String()
}

func (r *results) zones() string {
	t := newTable("Three zones of 1,000 nodes", "MultiProbe", "Table", "Ring")
	for _, row := range [][2]string{
		{"All up", "healthy-3000"},
		{"One zone has two left", "up-2"},
		{"Each zone has one left", "dying-3-of-3-zones"},
	} {
		cell := func(s string) string {
			return r.time(calls.at("Zones/strategy=%s/case=%s/call=Replicas", s, row[1])).time()
		}
		t.row(row[0], cell("MultiProbe"), cell("Table"), cell("Ring"))
	}
	return t.String()
}
