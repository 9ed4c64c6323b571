package chash

// FNVRing is the ring of a widely copied C# listing. A node's points are the
// hash of "name-nodei", for i below 250 × weight.
//
// It keeps the promises of [Ring], but [MixedFNV] mixes poorly, so it balances
// worse than its 250 points suggest: docs/performance.md has the figures.
// Choose it only to agree with programs that use it.
type FNVRing struct {
	Hash Hash // of keys and labels; nil means MixedFNV
}

// New implements [Strategy]. The ring may have 2^26 points.
func (s FNVRing) New(nodes []Node) (Locator, error) { return s.build(nodes, nil) }

func (s FNVRing) build(nodes []Node, old Locator) (Locator, error) {
	return Ring{Hash: s.Hash.or(MixedFNV), Points: 250}.build("-node", nodes, old)
}
