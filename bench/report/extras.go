package main

import (
	"fmt"
	"slices"
	"strings"
)

// This file has the tables that the report prints only on request.

func (r *results) movement() string {
	return grid(strategies, sizes[:3], func(s string, n int) string {
		b := calls.placements().at("Movement/strategy=%s/nodes=%d", s, n)
		return r.get(b, "join/least").as("%.1f") + "/" + r.get(b, "leave/least").as("%.1f")
	})
}

func (r *results) builds() string {
	return grid(strategies, []int{1000, 10_000, 100_000}, func(s string, n int) string {
		if s == "Table" && n > 10_000 { // it refuses so many
			return ""
		}
		b := withPeers.at("Build/nodes=%d/lib=%s", n, s)
		return r.time(b).time() + ", " + r.get(b, "B-held").bytes()
	})
}

// byNodes times some libraries at each size.
func (r *results) byNodes(name string, libs []string) string {
	return grid(libs, sizes, func(lib string, n int) string {
		if n > 1000 && (lib == "authzed" || lib == "go-zero") { // they would take minutes to build
			return ""
		}
		return r.time(withPeers.at("%s/nodes=%d/lib=%s", name, n, lib)).time()
	})
}

func (r *results) peerLookups() string {
	return r.byNodes("Lookup", slices.Concat(peers, []string{"go-zero"}))
}

func (r *results) peerReplicas() string {
	return r.byNodes("Replicas", strings.Fields("MultiProbe Table Ring ckit-multiprobe ckit-ring authzed serialx"))
}

// costs sets some work against a simpler case of it.
func (r *results) costs() string {
	weights := func(title, name, strategy, kind string) duel {
		return duel{title, call(name, strategy, 1000, kind), "equal weights", call(name, strategy, 1000, "equal")}
	}
	portable := func(s string) duel {
		return duel{s + ", `purego`", pureGo.at("Lookup/nodes=100/lib=%s", s), "its kernel", lookup(s, 100)}
	}
	keys := func(bytes string) benchmark { return calls.at("Keys/strategy=Table/bytes=%s/call=Locate", bytes) }
	table := call("Lookup", "Table", 100, "equal")
	t := newTable("Work", "Time", "Baseline", "Time", "Cost")
	for _, d := range []duel{
		portable("MultiProbe"),
		portable("Rendezvous"),
		{"Table", lookup("Table", 100), "a bare xxhash", withPeers.at("Bare/hash=xxhash")},
		{"Ketama", lookup("Ketama", 100), "a bare md5.Sum", withPeers.at("Bare/hash=md5")},
		{"Table, keys of 18 to 24 bytes", keys("18-24"), "21 bytes", keys("21-21")},
		{"Table, `IndexHash`", calls.at("IndexHash/strategy=Table"), "`Locate`", table},
		{"Table in a `Cluster`", failover("Table", 100, "0%"), "the bare locator", table},
		{
			"The same, during endless changes", calls.at("DuringChanges/to=same"),
			"changes to another cluster", calls.at("DuringChanges/to=another"),
		},
		weights("MultiProbe, 1,000 distinct weights", "Lookup", "MultiProbe", "distinct"),
		{
			"The same, three replicas", threeReplicas("MultiProbe", 1000, "distinct"),
			"equal weights", threeReplicas("MultiProbe", 1000, "equal"),
		},
		weights("MultiProbe, one of 1,000 nodes with 99% of the weight", "Lookup", "MultiProbe", "giant"),
		weights("Rendezvous, 1,000 distinct weights", "Lookup", "Rendezvous", "distinct"),
		weights("Table's build, the same", "Build", "Table", "distinct"),
	} {
		ours, floor := r.time(d.ours), r.time(d.theirs)
		t.row(d.title, ours.time(), d.rival, floor.time(), ours.over(floor).times())
	}
	return t.String()
}

func (r *results) batches() string {
	t := newTable("Strategy and nodes; keys a call", "4", "16", "128")
	for _, s := range strings.Fields("MultiProbe Ring Ketama Jump") {
		for _, n := range []int{100, 10_000} {
			cell := func(keys int) string {
				each := r.time(batch(s, n, keys))
				return each.time() + ", " + r.time(batch(s, n, 1)).over(each).times()
			}
			t.row(s+", "+grouped(n), cell(4), cell(16), cell(128))
		}
	}
	return t.String()
}

func (r *results) failures() string {
	parts := strings.Fields("0% 10% 50% 80% 90% all-but-one")
	t := newTable(slices.Concat([]string{"Nodes down"}, parts)...)
	for _, s := range strategies {
		cells := []string{s}
		for _, down := range parts {
			cells = append(cells, r.time(failover(s, 1000, down)).time())
		}
		t.row(cells...)
	}
	return t.String()
}

func (r *results) classic() string {
	t := newTable("Hash", "50,000 lookups", "Busiest node")
	for _, hash := range []string{"FNV", "MD5"} {
		b := root.at("FNVAgainstMD5/hash=%s", hash)
		t.row(hash, r.time(b).time(), r.get(b, "busiest/fair").as("%.2f"))
	}
	return t.String()
}

func (r *results) copies() string {
	t := newTable("Items", "MultiProbe", "The same, as a node joins", "Rendezvous", "The same, as a node joins")
	for _, row := range [][2]string{
		{"Of one size", "plain"}, {"In three zones", "zones"},
		{"Of many sizes", "sizes"}, {"In zones, all with one hash tag", "one-tag"},
	} {
		cell := func(s string, holders int) string {
			return r.time(calls.at("AssignCopies/strategy=%s/case=%s/holders=%d", s, row[1], holders)).time()
		}
		t.row(row[0], cell("MultiProbe", 0), cell("MultiProbe", 999), cell("Rendezvous", 0), cell("Rendezvous", 999))
	}
	return t.String()
}

// profiles sums up what the clients cost beyond the hash of a key, except those that score every node.
func (r *results) profiles() string {
	var times, beyond series
	ring := r.time(profiles.at("Profile/profile=Ring/by=Locate"))
	for _, hash := range r.order {
		profile, ok := strings.CutSuffix(hash.name, "/by=hash")
		if ok && hash.suite == profiles {
			locate := r.time(profiles.at("%s/by=Locate", profile))
			times = append(times, locate.median())
			beyond = append(beyond, locate.minus(r.time(hash)).over(ring).median())
		}
	}
	if times == nil {
		r.lack(profiles, "Profile//by=(hash|Locate)")
		return ""
	}
	t := newTable(fmt.Sprint(len(times), " profiles"), "Least", "Median", "Most")
	t.row("A lookup", times.least().time(), times.time(), times.most().time())
	t.row("Less its hash, in `Ring` lookups", beyond.least().as("%.1f"), beyond.as("%.1f"), beyond.most().as("%.1f"))
	return t.String()
}

func (r *results) router() string {
	t := newTable("Traffic", "Acquire and Release", "Busiest node")
	for _, row := range [][2]string{{"Zipf keys, no bound", "100"}, {"Zipf keys, factor 1.25", "1.25"}} {
		b := calls.at("Router/factor=%s", row[1])
		t.row(row[0], r.time(b).time(), r.get(b, "busiest/fair").as("%.2f"))
	}
	t.row("Even keys, factor 1.25", r.time(calls.at("RouterShared/goroutines=1")).time(), "")
	t.row("The same from 16 goroutines", r.time(calls.at("RouterShared/goroutines=16")).time(), "")
	return t.String()
}

func (r *results) http() string {
	t := newTable("Through", "GET", "POST")
	for _, row := range [][2]string{{"An `http.Client`", "client"}, {"A `ReverseProxy`", "proxy"}} {
		cell := func(method string) string { return r.time(transport.at("Transport/%s/%s", row[1], method)).time() }
		t.row(row[0], cell("GET"), cell("POST"))
	}
	return t.String()
}

func (r *results) grpc() string {
	t := newTable("Policy", "A pick", "Busiest server, over its share", "Keys moved needlessly by a join")
	pick := func(policy string) string { return r.time(grpcPicks.at("Pick/5/%s", policy)).time() }
	for _, policy := range []string{"chash", "authzed", "ringhash"} {
		both := func(unit string) string {
			of := func(n int) string { return r.get(grpcBalance.at("Balance/%d/%s", n, policy), unit).as("%.0f%%") }
			return of(5) + " / " + of(20)
		}
		t.row(policy, pick(policy), both("%-over-share"), both("%-moved-needlessly"))
	}
	t.row("chash, by a header as in ringhash", pick("chash-header"), "", "")
	t.row("chash, with bounded loads", pick("chash-bounded"), "", "")
	return t.String()
}

func (r *results) command() string {
	t := newTable("Run", "Time", "Peak heap")
	for _, row := range [][2]string{
		{"`compare`, two nodes of weights 100,000 and 1", "compare/heavy"},
		{"`compare`, 10,000 nodes", "compare/nodes=10000"},
		{"`compare`, 100,000 nodes", "compare/nodes=100000"},
		{"`detect`, 1,000 nodes and 10,000 keys", "detect/nodes=1000"},
		{"`plan -strategy modulo`, 10,000 nodes, a million keys", "plan/keys=1000000"},
		{"The same, ten million keys", "plan/keys=10000000"},
	} {
		b := command.at("Limits/%s", row[1])
		t.row(row[0], r.time(b).time(), r.get(b, "peak-MB").as("%.0f MB"))
	}
	locate := command.at("Locate/by=command")
	t.row("`locate -strategy ketama`, ten million keys, file to file", r.time(locate).time(), "")
	return t.String()
}
