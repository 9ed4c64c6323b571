package reference

// Zoned spreads each rank of inner. The node at position i is in zones[i].
func Zoned(inner Ranker, zones []string) Ranker {
	return func(h uint64) []int { return Spread(inner(h), func(node int) string { return zones[node] }) }
}

// Spread returns each zone's first node in rank, then each one's second, and so on.
// The rank may lack some nodes, and is left as it was.
func Spread[Zone comparable](rank []int, zone func(node int) Zone) (spread []int) {
	for len(rank) > 0 {
		var later []int
		met := make(map[Zone]bool)
		for _, node := range rank {
			if met[zone(node)] {
				later = append(later, node)
			} else {
				spread = append(spread, node)
			}
			met[zone(node)] = true
		}
		rank = later
	}
	return spread
}
