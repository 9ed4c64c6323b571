package profile

// ByCredit fills a table with each node as often as its weight. For each slot
// every node's credit grows by its weight, and the node with the greatest
// ⌊credit / total weight⌋ takes the slot and pays the total. The earliest wins a tie.
func ByCredit(b Base) []int32 {
	// Nodes of one weight take turns in order, so only the next of them competes.
	type class struct {
		nodes       []int32
		next        int
		weight      int
		whole, rest int // the next node's credit, over the total
	}
	var classes []class
	byWeight := make(map[int]int)
	for node := range b.List {
		weight := b.Weight(node)
		if _, ok := byWeight[weight]; !ok {
			byWeight[weight], classes = len(classes), append(classes, class{weight: weight})
		}
		c := &classes[byWeight[weight]]
		c.nodes = append(c.nodes, int32(node))
	}

	owners := make([]int32, b.TotalWeight())
	for slot := range owners {
		best := &classes[0]
		for i := range classes {
			c := &classes[i]
			c.rest += c.weight
			if c.rest >= len(owners) {
				c.whole, c.rest = c.whole+1, c.rest-len(owners)
			}
			if c.whole > best.whole || c.whole == best.whole && c.nodes[c.next] < best.nodes[best.next] {
				best = c
			}
		}
		owners[slot] = best.nodes[best.next]
		best.next++
		if best.next == len(best.nodes) {
			best.next, best.whole = 0, best.whole-1
		}
	}
	return owners
}
