// Package bench measures chash beside other Go libraries. It is a module of its
// own, so that users of chash do not depend on them. The folder calls has the
// benchmarks of chash alone, beyond the comparison of strategies in the root.
//
// Run go test -bench . for the benchmarks, or go run ./report for a table of them.
package bench
