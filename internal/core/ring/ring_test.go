package ring

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/chash/chash/internal/core/nodeset"
)

// A plainRing is a stably sorted list, which is what a Ring must answer like.
type plainRing []Point

func newPlainRing(points []Point) plainRing {
	return slices.SortedStableFunc(slices.Values(points), func(p, q Point) int { return cmp.Compare(p.Hash, q.Hash) })
}

func (r plainRing) ceiling(hash uint32) int {
	return sort.Search(len(r), func(i int) bool { return r[i].Hash >= hash }) % len(r)
}

func (r plainRing) walk(hash uint32, n int, down []bool) (nodes []int) {
	start := r.ceiling(hash)
	for i := 0; i < len(r) && len(nodes) < n; i++ {
		if node := int(r[(start+i)%len(r)].Node); !down[node] && !slices.Contains(nodes, node) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func sorted(points []Point) Points {
	nodes, hashes := make([]int, len(points)), make([]uint32, len(points))
	for i, p := range points {
		nodes[i], hashes[i] = int(p.Node), p.Hash
	}
	return OnePointEach(nodes, hashes)
}

func check(t *testing.T, r *Ring, plain plainRing, nodes int) {
	t.Helper()
	hashes := []int{0, -1}
	for i, p := range plain {
		between := p.Hash + (plain[(i+1)%len(plain)].Hash-p.Hash)/2
		hashes = append(hashes, int(p.Hash-1), int(p.Hash), int(p.Hash+1), int(between))
	}
	owners, down := slices.Clone(hashes), make([]bool, nodes)
	r.Resolve(owners)
	for node := range down {
		down[node] = node%3 == 1
	}
	for i, h := range hashes {
		hash := uint32(h)
		want := plain[plain.ceiling(hash)]
		if r.Ceiling(hash) != want || r.Owner(hash) != int(want.Node) || owners[i] != int(want.Node) {
			t.Fatalf("%d points: hash %d goes to %v, want %v", len(plain), hash, r.Ceiling(hash), want)
		}
		if i > 20 && i < len(hashes)-20 { // the ends are where a walk wraps
			continue
		}
		list, walk := nodeset.NewRanking(nil, 5, nodes), plain.walk(hash, 5, down)
		r.Rank(&list, hash, down)
		if got := list.End(); !slices.Equal(got, walk) || r.FirstUp(hash, down) != append(walk, -1)[0] {
			t.Fatalf("%d points: the walk from %d is %v, want %v", len(plain), hash, got, walk)
		}
	}
}

func randomPoints(random *rand.Rand, size, nodes int, mask, flip uint32) []Point {
	points := make([]Point, size)
	for i := range points {
		points[i] = Point{random.Uint32()&mask ^ flip, int32(i * nodes / size)}
	}
	return points
}

func TestGoldenAgreesWithSortedList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, mask := range []uint32{0, 1, 0x7fff, 0x8000_00ff, 0xff00_0003, 0xfff0_0000, math.MaxUint32} {
		for _, flip := range []uint32{0, math.MaxUint32} {
			for _, c := range [][2]int{{1, 1}, {2, 2}, {3, 1}, {50, 2}, {2730, 2730}, {2731, 17}, {6000, 128}} {
				points := randomPoints(random, c[0], c[1], mask, flip)
				if !slices.Equal(sorted(points), Points(newPlainRing(points))) {
					t.Fatalf("mask %#x, %d points: not sorted stably", mask, len(points))
				}
				check(t, sorted(points).Ring(), newPlainRing(points), c[1])
			}
		}
	}
}

// A gap or a clump grows until the points can no longer be packed.
func TestEdgesOfThePackedLayout(t *testing.T) {
	const size, step = 1024, 1 << 22
	for _, nodes := range []int{2, 16, 32} {
		for _, at := range []int{0, 500, size - 70} {
			for _, toTheEnd := range []int{0, 1} {
				layouts := make(map[bool]int)
				for clump := 1; clump <= 70; clump++ {
					points := make([]Point, size)
					for i := range points {
						points[i] = Point{uint32(i) * step, int32(i % nodes)}
					}
					for i := range clump {
						points[at+i].Hash = uint32(at+toTheEnd*clump)*step - uint32(i/2)
					}
					r := sorted(points).Ring()
					check(t, r, newPlainRing(points), nodes)
					layouts[r.isPacked()]++
				}
				if len(layouts) != 2 {
					t.Errorf("%d nodes: the layouts are %v, want both", nodes, layouts)
				}
			}
		}
	}
}

func TestUpdatedIsAFreshBuild(t *testing.T) {
	const nodes = 12
	random := rand.New(rand.NewPCG(2, 2))
	for _, mask := range []uint32{3, 0xfff8_0000, math.MaxUint32} {
		all := randomPoints(random, 2400, nodes, mask, 0)
		of := func(wanted func(node int32) bool) []Point {
			return slices.DeleteFunc(slices.Clone(all), func(p Point) bool { return !wanted(p.Node) })
		}
		old := sorted(of(func(node int32) bool { return node%4 != 0 })).Ring()
		joined := sorted(of(func(node int32) bool { return node%4 == 0 }))
		kept := []int32{-1, 1, 2, -1, -1, 5, 6, 7, -1, 9, 10, 11}
		r := old.Updated(nodes, kept, joined, cmp.Compare[int])
		check(t, r, newPlainRing(of(func(node int32) bool { return node != 3 })), nodes)
	}
}

func TestMerged(t *testing.T) {
	points := OnePointEach([]int{0, 1, 2, 3}, []uint32{30, 20, 10, 20})
	got := points.Merged(func(claims Points) Point { return claims[len(claims)-1] })
	if want := (Points{{10, 2}, {20, 3}, {30, 0}}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
