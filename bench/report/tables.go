package main

import (
	"fmt"
	"slices"
	"strings"
)

var (
	strategies = strings.Fields("MultiProbe Table Rendezvous JumpBack Jump Maglev Ring Ketama FNVRing Modulo")
	peers      = strings.Fields("ckit-multiprobe ckit-ring authzed groupcache serialx go-rendezvous go-jump gomemcache")
	sizes      = []int{5, 10, 100, 1000, 10_000, 100_000}
)

// tables returns the text of each marked region of the docs.
func (r *results) tables() map[string]string {
	return map[string]string{
		"machine": r.machine(), "headline": r.duels(headlineDuels), "peers": r.duels(allDuels),
		"costs": r.costs(), "lookups": r.lookups(), "batches": r.batches(), "profiles": r.profiles(),
		"balance": r.balance(), "movement": r.movement(), "hashes": r.hashes(), "classic": r.classic(),
		"builds": r.builds(), "changes": r.changes(), "failures": r.failures(),
		"ranks": r.ranks(), "thin": r.thinZones(), "replicas": r.replicas(), "copies": r.copies(),
		"router": r.router(), "http": r.http(), "grpc": r.grpc(), "limits": r.limits(),
	}
}

func lookup(nodes int, lib string) string { return fmt.Sprintf("Lookup/nodes=%d/lib=%s", nodes, lib) }

func (r *results) lookups() string {
	return grid("Nodes", slices.Concat(strategies, []string{"go-zero"}, peers), sizes, func(lib string, n int) string {
		if !r.has(lookup(n, lib)) {
			return ""
		}
		return r.time(lookup(n, lib)).time()
	})
}

func (r *results) batches() string {
	rows := []string{
		"MultiProbe, 100", "MultiProbe, 10,000", "Ring, 100", "Ring, 10,000", "Ketama, 100", "Ketama, 10,000",
	}
	return grid("Strategy and nodes; keys a call", rows, []int{4, 16, 128}, func(row string, keys int) string {
		s, nodes, _ := strings.Cut(strings.ReplaceAll(row, ",", ""), " ")
		name := fmt.Sprintf("Batch/nodes=%s/strategy=%s/keys=%d/by=", nodes, s, keys)
		loop, batch := r.get(name+"loop", "ns/key"), r.get(name+"IndexAll", "ns/key")
		return batch.time() + ", " + loop.over(batch).times()
	})
}

// profiles sums up what the clients cost beyond the hash of a key, except those that score every node.
func (r *results) profiles() string {
	var times, beyond series
	ring := r.time("Profile/profile=Ring/by=Locate")
	for _, name := range r.names {
		profile, ok := strings.CutSuffix(name, "/by=hash")
		if ok && strings.HasPrefix(name, "Profile/") {
			locate := r.time(profile + "/by=Locate")
			times = append(times, locate.median())
			beyond = append(beyond, locate.minus(r.time(name)).over(ring).median())
		}
	}
	t := newTable(fmt.Sprint(len(times), " profiles"), "Least", "Median", "Most")
	t.row("A lookup", times.least().time(), times.time(), times.most().time())
	t.row("Less its hash, in `Ring` lookups", beyond.least().as("%.1f"), beyond.as("%.1f"), beyond.most().as("%.1f"))
	return t.String()
}

var placementSizes = sizes[1:5]

func (r *results) placement(strategy string, nodes int, unit string) series {
	return r.get(fmt.Sprintf("Placement/nodes=%d/strategy=%s", nodes, strategy), unit)
}

func (r *results) balance() string {
	return grid("Nodes", strategies, placementSizes, func(s string, n int) string {
		if s == "Rendezvous" && n > 1000 {
			return ""
		}
		return r.placement(s, n, "peak/avg").as("%.2f") + " / " + r.placement(s, n, "idlest/avg").as("%.2f")
	})
}

func (r *results) movement() string {
	return grid("Nodes", strategies, placementSizes[:3], func(s string, n int) string {
		moved := func(change string) string { return r.placement(s, n, change+"/least").as("%.1f") }
		return moved("join") + " / " + moved("leave") + " / " + moved("fifth")
	})
}

func (r *results) hashes() string {
	t := newTable("Hash", "Alone", "Ring lookup", "Ring's busiest node")
	for _, h := range strings.Fields("XXHash Seeded Murmur3 MD5 CRC32 FNV1 FNV1a MixedFNV") {
		ring := "Hash/in=Ring/hash=" + h
		t.row(h, r.time("Hash/in=bare/hash="+h).time(), r.time(ring).time(), r.get(ring, "peak/avg").as("%.2f"))
	}
	return t.String()
}

func (r *results) classic() string {
	t := newTable("Ring", "50,000 lookups", "Busiest node", "Its mean over 100 lists")
	for _, ring := range []string{"FNV", "MD5"} {
		name := "Classic/ring=" + ring
		t.row(ring, r.time(name).time(), r.get(name, "peak/avg").as("%.2f"), r.get(name, "mean-peak/avg").as("%.2f"))
	}
	return t.String()
}

func (r *results) builds() string {
	return grid("Nodes", append(slices.Clone(strategies), "groupcache"), sizes[3:], func(lib string, n int) string {
		name := fmt.Sprintf("Build/nodes=%d/lib=%s", n, lib)
		if !r.has(name) {
			return ""
		}
		return r.time(name).time() + ", " + r.get(name, "B-held").bytes()
	})
}

func (r *results) changes() string {
	t := newTable("Strategy", "Add or remove", "Reweight", "Replace, unchanged", "Mark down or up")
	for _, s := range strategies {
		change := func(kind string) string { return r.time("Change/strategy=" + s + "/change=" + kind).time() }
		t.row(s, change("member"), change("weight"), change("none"), change("mark"))
	}
	return t.String()
}

func (r *results) failures() string {
	return grid("Nodes down", strategies, []int{0, 100, 500, 800, 900, 999}, func(s string, down int) string {
		return r.time(fmt.Sprintf("Failure/strategy=%s/down=%d", s, down)).time()
	})
}

func (r *results) ranks() string {
	libs := strings.Fields("MultiProbe Table Ring ckit-multiprobe ckit-ring authzed serialx")
	return grid("Nodes", libs, sizes[:5], func(lib string, n int) string {
		name := fmt.Sprintf("Replicas/nodes=%d/lib=%s", n, lib)
		if !r.has(name) {
			return ""
		}
		return r.time(name).time()
	})
}

func (r *results) thinZones() string {
	t := newTable("`Lookup` / three `Replicas`", "MultiProbe", "Table", "Ring")
	for _, row := range [][2]string{
		{"3,000 nodes in three zones, all up", "healthy"},
		{"One zone is down to one node", "one-left"},
		{"One zone is down to two nodes", "two-left"},
		{"Each zone is down to one node", "one-left-in-each"},
		{"1,000 nodes, all up, and a zone of one", "zone-of-one"},
		{"3 of 10,000 nodes up, in 17 zones", "three-left-of-17-zones"},
	} {
		cell := func(s string) string {
			name := "ThinZones/case=" + row[1] + "/strategy=" + s + "/call="
			return r.time(name+"Lookup").time() + " / " + r.time(name+"Replicas").time()
		}
		t.row(row[0], cell("MultiProbe"), cell("Table"), cell("Ring"))
	}
	return t.String()
}

func (r *results) replicas() string {
	t := newTable("Strategy", "Three replicas", "In three zones", "`Assign`, factor 1", "Factor 1.25")
	for _, s := range strategies {
		assign := func(factor string) series { return r.time("Assign/strategy=" + s + "/factor=" + factor) }
		cost := func(factor string) string {
			return assign(factor).time() + ", " + assign(factor).over(assign("none")).times()
		}
		rank := "Zoned/strategy=" + s + "/zones="
		t.row(s, r.time(rank+"0").time(), r.time(rank+"3").time(), cost("1"), cost("1.25"))
	}
	return t.String()
}

func (r *results) copies() string {
	t := newTable("Items", "MultiProbe", "The same, as a node joins", "Rendezvous", "The same, as a node joins")
	for _, row := range [][2]string{
		{"Of one size", "plain"}, {"In three zones", "zones"},
		{"Of many sizes", "sizes"}, {"In zones, all with one hash tag", "one-tag"},
	} {
		cell := func(s, holders string) string {
			name := "AssignCopies/strategy=" + s + "/case=" + row[1] + "/holders=" + holders
			return r.time(name).time() + ", " + r.get(name, "ranks").times()
		}
		t.row(row[0], cell("MultiProbe", "0"), cell("MultiProbe", "999"),
			cell("Rendezvous", "0"), cell("Rendezvous", "999"))
	}
	return t.String()
}

func (r *results) http() string {
	t := newTable("Through", "GET", "POST")
	for _, row := range [][2]string{{"An `http.Client`", "client"}, {"A `ReverseProxy`", "proxy"}} {
		t.row(row[0], r.time("Transport/"+row[1]+"/GET").time(), r.time("Transport/"+row[1]+"/POST").time())
	}
	return t.String()
}

func (r *results) grpc() string {
	t := newTable("Policy", "A pick", "Busiest server, over its share", "Keys moved needlessly by a join")
	for _, policy := range []string{"chash", "authzed", "ringhash"} {
		both := func(unit string) string {
			of := func(servers string) string { return r.get("Balance/"+servers+"/"+policy, unit).as("%.0f%%") }
			return of("5") + " / " + of("20")
		}
		t.row(policy, r.time("Pick/5/"+policy).time(), both("%-over-share"), both("%-moved-needlessly"))
	}
	t.row("chash, by a header as in ringhash", r.time("Pick/5/chash-header").time(), "", "")
	t.row("chash, with bounded loads", r.time("Pick/5/chash-bounded").time(), "", "")
	return t.String()
}

func (r *results) router() string {
	t := newTable("Traffic", "Acquire and Release", "Busiest node")
	for _, row := range [][2]string{{"Zipf keys, no bound", "none"}, {"Zipf keys, factor 1.25", "1.25"}} {
		name := "Router/bound=" + row[1]
		t.row(row[0], r.time(name).time(), r.get(name, "peak/avg").as("%.2f"))
	}
	t.row("Even keys, factor 1.25", r.time("RouterShared/goroutines=1").time(), "")
	t.row("The same from 16 goroutines", r.time("RouterShared/goroutines=16").time(), "")
	return t.String()
}

func (r *results) limits() string {
	t := newTable("Run", "Time", "Peak heap")
	for _, row := range [][2]string{
		{"`compare`, two nodes of weights 100,000 and 1", "compare/heavy"},
		{"`compare`, 10,000 nodes", "compare/nodes=10000"},
		{"`compare`, 100,000 nodes", "compare/nodes=100000"},
		{"`detect`, 1,000 nodes and 10,000 keys", "detect/nodes=1000"},
		{"`plan -strategy modulo`, 10,000 nodes, a million keys", "plan/keys=1000000"},
		{"The same, ten million keys", "plan/keys=10000000"},
	} {
		name := "Limits/" + row[1]
		t.row(row[0], r.time(name).time(), r.get(name, "peak-MB").as("%.0f MB"))
	}
	t.row("`locate -strategy ketama`, ten million keys, file to file", r.time("Locate/by=command").time(), "")
	return t.String()
}
