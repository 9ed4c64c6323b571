package core

import (
	"github.com/chash/chash/internal/core/nodeset"
	"github.com/chash/chash/internal/core/zones"
)

// A View is the wrapper that makes a whole locator of the nodes that are up. It numbers
// them anew, ranks them as replicas, and goes on in list order where that rank ends.
type View struct {
	live    Live
	numbers []int32 // by position in the whole list
	zones   *zones.Zones
}

// NewView needs a node that is up.
func NewView(live Live) View {
	v, up := View{live: live, numbers: make([]int32, len(live.Down))}, nodeset.Up(live.Down)
	for number, node := range up {
		v.numbers[node] = int32(number)
	}
	if z := ZonesOf(live.All); z != nil {
		of := make([]int32, len(up))
		for number, node := range up {
			of[number] = z.Of[node]
		}
		v.zones = zones.New(of)
	}
	return v
}

// number returns the new number of a key's owner, which may be -1 so far.
func (v *View) number(owner int, key string) int {
	if owner < 0 {
		owner = InListOrder(v.live.All, key, len(v.numbers), v.live.IsUp)
	}
	return int(v.numbers[owner])
}

// Index implements [Ranker].
func (v *View) Index(key string) int { return v.number(v.live.Index(key), key) }

// IndexAll implements [Batcher].
func (v *View) IndexAll(dst []int, keys []string) []int {
	start := len(dst)
	dst = v.live.IndexAll(dst, keys)
	for i, key := range keys {
		dst[start+i] = v.number(dst[start+i], key)
	}
	return dst
}

// Rank implements [Ranker].
func (v *View) Rank(dst []int, key string, n int) []int {
	n = min(n, v.live.Count)
	result := v.live.Replicas(dst, key, n)
	if len(result)-len(dst) < n {
		list := nodeset.NewRanking(result[:len(dst)], n, len(v.numbers))
		for _, node := range result[len(dst):] {
			list.Add(node)
		}
		InListOrder(v.live.All, key, len(v.numbers), func(node int) bool {
			if v.live.IsUp(node) {
				list.Add(node)
			}
			return list.Full()
		})
		result = list.End()
	}
	for i := len(dst); i < len(result); i++ {
		result[i] = int(v.numbers[result[i]])
	}
	return result
}

// Without implements [Skipper]. It declines if there are zones, as it would spread
// the rest of the nodes anew.
func (v *View) Without(down []bool) Ranker {
	if v.zones != nil {
		return nil
	}
	all := make([]bool, len(v.numbers))
	for node, number := range v.numbers {
		all[node] = v.live.Down[node] || down[number]
	}
	return &View{live: NewLive(v.live.All, all, countUp(all)), numbers: v.numbers}
}

// Zones implements [Zoner].
func (v *View) Zones() *zones.Zones { return v.zones }

// Replicas implements [Zoner].
func (v *View) Replicas(dst []int, key string, n int) []int { return v.Rank(dst, key, n) }

// Tag implements [Tagger].
func (v *View) Tag(key string) string { return TagOf(v.live.All, key) }
