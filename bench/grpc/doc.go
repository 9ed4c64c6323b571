// Package grpc measures chashgrpc beside grpc-go's ringhash and authzed/consistent,
// each with its default settings. It is a module of its own, so that neither the
// adapter nor the other benchmarks depend on them.
//
// Run go test -bench Pick for the times, and go test -bench Balance -benchtime 10x for the rest.
package grpc
