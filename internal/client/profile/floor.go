package profile

import "github.com/chash/chash/internal/core/ring"

// Floor gives a hash to the last point at or below it, wrapping round. That is the
// usual ring in a mirror, so both points and hashes are complemented.
func Floor(h Hasher[uint32], labels ring.Labels) Placement[uint32] {
	mirror := func(hash uint32) uint32 { return ^hash }
	r := Points(h.Then(mirror), labels).Ring()
	p := OnRing[uint32](r).After(mirror)
	p.Owner = func(hash uint32) int { return r.Owner(^hash) } // two calls fewer
	return p
}
