//go:build !purego

package md5batch

const (
	bestLanes = 4 * 4 // every arm64 CPU has NEON

	// The kernel takes as long for one key as for all of its lanes. For fewer
	// keys than this, crypto/md5 is done sooner.
	minKeys = 6
)

// advance takes each lane through one block.
func advance(s *state, in *blocks, _ int) { blockNEON(s, in) }

//go:noescape
func blockNEON(s *state, in *blocks)
