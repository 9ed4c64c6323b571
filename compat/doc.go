// Package compat picks the same server as other clients, libraries, proxies and
// load balancers, key for key, and the same partition as Kafka's clients.
//
// Each client has a profile: a [chash.Strategy] whose zero value is that
// client's default. [Client] builds one from settings in the client's own words.
// Give New the servers in the client's order and spelling, as "host:port".
// Nothing here resolves a name.
//
// A profile promises the client's answer, with its flaws, and none of the
// promises of package chash. Index counts in the caller's order even where the
// client sorts. Rank is the client's own order of retries without repeats, and
// ends where the client gives up, so for many it is the owner alone.
//
// Any string is a valid key: one that the client would refuse is placed by the
// same rule as the rest. If a client has no weights, a weight above 1 is an
// error. docs/clients/ sets each client's configuration beside its Go line.
package compat
