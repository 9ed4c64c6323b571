package chash

import placer "github.com/chash/chash/internal/core/copies"

// An Item is a partition, a tenant or anything else that [AssignCopies] places.
type Item struct {
	Name string // hashed exactly as given
	Size int    // in any unit; the zero value means 1

	// Holders names the nodes that have the item now, its leader first. A name that
	// is repeated, or that is none of the locator's nodes, is ignored.
	Holders []string

	_ struct{} // so that fields can be added
}

// AssignCopies is [Assign] for items that have several copies, a size or a place
// already. It gives each item so many distinct nodes, and returns their positions in
// l.Nodes(), the leader first. Over [Zoned], an item's nodes are spread over the zones
// as evenly as the zones' sizes allow.
//
// Let fair be a node's share of the weight × the copies × the total size, where what a
// node or zone cannot hold goes to the others, by weight.
//
//   - If the items have one size, each counts as 1, and every node holds from
//     ⌊fair / factor⌋ to ⌈fair × factor⌉. As few copies leave their holders as that allows.
//   - If they have many sizes, the largest are placed first, and no node holds more than
//     ⌈fair × factor⌉ while one of its items fits elsewhere. There is no lower bound.
//   - With due = the items that a node holds / the copies, it leads from ⌊due / factor⌋
//     to ⌈due × factor⌉ of them.
//
// A copy stays with its holder unless a bound or a zone forbids it, so an answer that
// is fed back comes out unchanged. The other copies follow the item's rank.
//
// An answer is a goal: it may move every copy of an item, or name a leader that has no
// data yet. Fill the new copies first, then hand over the lead, and drop the old ones last.
//
// The answer is the same in every process and release, whatever the order of the
// items. With one copy, no sizes and no holders, it is that of Assign.
// spec/README.md defines it.
//
// The factor must be finite and at least 1, and there must be from one copy to one for
// each node. The items must be distinct. All their copies may number 2^26, and have a
// total size of [math.MaxInt64].
func AssignCopies(l Locator, items []Item, copies int, factor float64) ([][]int, error) {
	nodes, err := checkAssignment(l, factor)
	if err != nil {
		return nil, err
	}
	everyNode, err := Rendezvous{}.New(nodes.Nodes())
	if err != nil {
		return nil, err
	}
	r := placer.Request{Nodes: nodes.List, Locator: l, EveryNode: everyNode, Copies: copies, Factor: factor}
	r.Items = make([]placer.Item, len(items))
	for i, item := range items {
		r.Items[i] = placer.Item{Name: item.Name, Size: item.Size, Holders: item.Holders}
	}
	return r.Assign()
}
