// Package grpc measures chashgrpc beside grpc-go's ringhash and authzed/consistent,
// each with its default settings. It is a module of its own, so that neither the
// adapter nor the other benchmarks depend on them.
//
// Run go test -bench Pick for the times, go test -bench Balance -benchtime 10x for the balance,
// and go test -bench StartUp -benchtime 20x for the cost of connecting, beside round_robin's.
package grpc
