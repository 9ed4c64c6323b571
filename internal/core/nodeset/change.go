package nodeset

// A Change says how one list became another. A node with a new weight counts as
// one that left and one that joined.
type Change struct {
	Kept   []int32 // the new position of each old node, or -1 if it left
	Joined []int   // the new positions of the rest, ascending
}

// Since returns the change from old to l.
func (l List) Since(old List) Change {
	c := Change{Kept: make([]int32, len(old))}
	before := make(map[string]int, len(old))
	for i := range old {
		before[old.Name(i)], c.Kept[i] = i, -1
	}
	for i := range l {
		if j, ok := before[l.Name(i)]; ok && old.Weight(j) == l.Weight(i) {
			c.Kept[j] = int32(i)
		} else {
			c.Joined = append(c.Joined, i)
		}
	}
	return c
}
