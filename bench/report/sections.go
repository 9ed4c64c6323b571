package main

// A section is a table, and how it was measured. A page of the docs takes
// the table by its name, and says that in its own words.
type section struct {
	name  string
	table func(*results) string
	about string
}

var sections = []section{
	{"machine", (*results).machine, "The machine and the Go version."},
	{"strategies", (*results).strategies, `The busiest node's keys over a fair share; the keys that move between
two other nodes, of all keys, when a node joins 100 or the middle one leaves; and a lookup.`},
	{"headline", (*results).headline, "One lookup among 100 nodes."},
	{"peers", (*results).peers, "One lookup among 100 nodes. The rows of compat give the same answers as their peers."},
	{"lookups", (*results).lookups, "One lookup."},
	{"balance", (*results).balance, "The keys of the busiest node / of the idlest, over a fair share."},
	{"hashes", (*results).hashes, "Each hash, and a Ring of 100 nodes with it. The balance is that of 2^20 keys."},
	{"changes", (*results).changes, "A build and the memory that it holds, and one change to a Cluster of 1,000."},
	{"replicas", (*results).replicas, "Three replicas, and Assign of 65,536 items to 1,000 nodes at a factor of 1."},
	{"zones", (*results).zones, "Three replicas from a Cluster over Zoned."},

	{"movement", (*results).movement, `The keys that move when a node is appended / when the middle one leaves,
over the least that an even placement must move.`},
	{"builds", (*results).builds, "A build, and the memory that it holds."},
	{"peer-lookups", (*results).peerLookups, "One lookup in the other libraries, set up as in docs/performance.md."},
	{"peer-replicas", (*results).peerReplicas, "Three replicas, beside the other libraries that can find them."},
	{"costs", (*results).costs, "What some choices cost, among 100 nodes unless the row says otherwise."},
	{"batches", (*results).batches, `The time of a key in IndexAll, and its speed-up over one key a call.
Large indexes overlap their waits for memory.
Ketama and the MD5 profiles hash 16 keys at once with AVX2 or NEON, and 32 with AVX-512.`},
	{"failures", (*results).failures, "A lookup in a Cluster of 1,000 nodes."},
	{"classic", (*results).classic, `The experiment that FNVRing comes from: 5 servers of 250 points, and 50,000 keys.
The balance is a mean over 100 lists. The mixed FNV is quicker than MD5, but less even.`},
	{"copies", (*results).copies, `AssignCopies, of 65,536 items × 3 to 1,000 nodes at a factor of 1.
As a node joins, the items have holders.`},
	{"profiles", (*results).profiles, `The profiles of other clients among 100 nodes, most with several settings.
The second row takes off the time of the client's own hash, and gives the rest as a multiple of
a Ring lookup. mcrouter's WeightedCh3 with small weights hashes again and again, so that its
difference is mostly noise. The profiles that score every node are left out.`},
	{"router", (*results).router, `2,000 requests in flight over a Table of 100 nodes. The Zipf keys have the
exponent 1.1, and the busiest node is the most that any had in flight, over a fair share.
All calls share one mutex, so more cores make a request dearer, by as much as it costs the CPU
to pass a cache line between them.`},
	{"http", (*results).http, `What chashhttp's Transport adds to a request. Most of that is allocation,
for the copy of the request and for watching its context and connection.`},
	{"grpc", (*results).grpc, `chashgrpc beside grpc-go's ringhash and authzed/consistent. A pick is among
5 servers, and the rest are means over ten fleets of 5 / of 20.`},
	{"command", (*results).command, "The command at its largest sizes, once each, on all cores. It takes gigabytes."},
}
