// Package interop tests chash against real clients and servers. It is a module
// of its own, so that users of chash do not depend on them.
//
// The tests start their servers on loopback, from Debian's packages. A test
// whose program is missing names the package and skips, or fails if CI=true.
package interop
