package core

// Live is a locator with some of its nodes down. It never changes, and its zero value
// has no nodes. Its answers are positions in the whole list, or -1 for no owner,
// whatever the locator says.
type Live struct {
	All     Ranker // the locator
	Up      Ranker // of the nodes that are up; nil if none is
	Down    []bool
	Count   int  // how many are up
	Healthy bool // there are nodes, and all are up
}

// NewLive keeps down, which has a flag for each node, and leaves so many up.
func NewLive(l Ranker, down []bool, up int) Live {
	live := Live{All: l, Down: down, Count: up}
	if live.Count > 0 {
		live.Up, live.Healthy = Without(l, down), live.Count == len(down)
	}
	return live
}

// IsUp reports whether node is a position, and up.
func (l *Live) IsUp(node int) bool { return isUp(l.Down, node) }

// Index returns the first node in the key's rank that is up.
func (l *Live) Index(key string) int {
	if l.Healthy {
		if owner := l.All.Index(key); uint(owner) < uint(len(l.Down)) {
			return owner
		}
	}
	if l.Count == 0 {
		return -1
	}
	return l.Up.Index(key)
}

// IndexAll appends the Index of each key.
func (l *Live) IndexAll(dst []int, keys []string) []int {
	start, end := len(dst), len(dst)+len(keys)
	if l.Count > 0 {
		dst = IndexAll(l.All, dst, keys)
	}
	for len(dst) < end {
		dst = append(dst, -1)
	}
	for i, owner := range dst[start:end] {
		if !l.IsUp(owner) {
			dst[start+i] = l.Index(keys[i])
		}
	}
	return dst[:end]
}

// Replicas appends the key's first n replicas.
func (l *Live) Replicas(dst []int, key string, n int) []int {
	if l.Count == 0 {
		return dst
	}
	return Replicas(l.Up, dst, key, n)
}
