// Package chashgrpc is a gRPC load-balancing policy that sends each call to the
// server that owns its key. Importing it registers the policy, and this service
// config selects it:
//
//	{"loadBalancingConfig": [{"chash": {}}]}
//
// A call's key comes from [WithKey], or else from a header that the config names.
// Calls whose key is missing or empty are spread over the servers that are ready.
//
// # Servers
//
// The policy connects to all of the resolver's endpoints, and places keys on them by
// [chash.MultiProbe]. As in grpc-go's ringhash, an endpoint's name is its hash key
// ([ringhash.SetHashKey]) or else its first address, and its weight is that of
// [weight.Set] or else 1. Of endpoints that share a name, one that works is used.
// An endpoint without an address is passed over.
//
// A call waits while its key's owner is connecting, so no key moves at start-up or
// on a reconnect. If the owner cannot be reached, or fails gRPC's health check, its
// keys go to the next server in each one's rank until it is back. To send gRPC's
// retries there too, add [RetryElsewhere] and [RetryStreamElsewhere].
//
// # Config
//
// All fields are optional. An unknown field or a bad value is refused.
//
//   - requestHashHeader: the header that holds the key. Several values are joined by commas.
//   - loadFactor: turns on bounded loads, with the factor of [chash.NewRouter]; 1.25 is usual.
//     The loads are this channel's own calls, and a stream counts until it ends.
//     Only the servers that are ready have a share.
//   - headroom: that of [chash.Router.SetHeadroom], but 4 by default. It needs a loadFactor.
//
// [ringhash.SetHashKey]: https://pkg.go.dev/google.golang.org/grpc/resolver/ringhash#SetHashKey
// [weight.Set]: https://pkg.go.dev/google.golang.org/grpc/experimental/balancer/weight#Set
package chashgrpc
