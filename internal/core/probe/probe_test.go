package probe

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"weak"

	"github.com/chash/chash/internal/core/nodeset"
)

// A fleet is a list whose points a test has chosen.
type fleet struct {
	nodes  nodeset.List
	points [][]uint32
	mask   uint32 // the bits in which points differ
}

// These masks force ties, full buckets beside empty ones, and searches of many laps.
var masks = []uint32{math.MaxUint32, math.MaxUint32, 0xe000_0003, 0x8000_ffff, 0x0fff_ffff, 7, 0}

func randomFleet(random *rand.Rand) fleet {
	n, each := 1+random.IntN(1+random.IntN(60)), []int{1, 2, 7, 40}[random.IntN(4)]
	weight := []func(node int) int{
		func(int) int { return 1 },
		func(int) int { return 1 + 2*random.IntN(3) }, // (2d + 1) / weight can tie
		func(node int) int { return node + 1 },
		func(node int) int { return []int{math.MaxInt - n, 1}[min(node, 1)] },
		func(int) int { return math.MaxInt/n - random.IntN(2) },
		func(int) int { return max(1, math.MaxInt/n>>random.IntN(strconv.IntSize)) },
	}[random.IntN(6)]
	f := fleet{nodes: make(nodeset.List, n), points: make([][]uint32, n), mask: masks[random.IntN(len(masks))]}
	for node, name := range random.Perm(n) {
		f.nodes[node].Name, f.nodes[node].Weight = strconv.Itoa(name), weight(node)
		for range each {
			f.points[node] = append(f.points[node], random.Uint32()&f.mask)
		}
	}
	return f
}

func (f fleet) index() *Index {
	return New(f.nodes, Points{len(f.points[0]), func(dst []uint32, node int) { copy(dst, f.points[node]) }})
}

func (f fleet) probes(random *rand.Rand) Probes {
	mask := []uint32{f.mask, math.MaxUint32}[random.IntN(2)]
	return Probes{random.Uint32() & mask, random.Uint32() & mask}
}

// plainRank is the definition, by brute force.
func (f fleet) plainRank(p Probes, down []bool) (rank []int) {
	scores := make([]*big.Rat, len(f.nodes))
	for node, points := range f.points {
		d := uint32(math.MaxUint32)
		for _, point := range points {
			for i := range uint32(8) {
				d = min(d, point^(p.First+i*p.Step))
			}
		}
		scores[node] = big.NewRat(2*int64(d)+1, int64(f.nodes[node].Weight))
		if !down[node] {
			rank = append(rank, node)
		}
	}
	slices.SortFunc(rank, func(a, b int) int {
		return cmp.Or(scores[a].Cmp(scores[b]), cmp.Compare(f.nodes[a].Name, f.nodes[b].Name))
	})
	return rank
}

func TestGoldenEveryPathAgreesWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 600 {
		f := randomFleet(random)
		down, odds := make([]bool, len(f.nodes)), []int{0, 0, 1, 5, 9}[random.IntN(5)]
		for node := range down {
			down[node] = random.IntN(10) < odds
		}
		down[random.IntN(len(down))] = false
		ix := f.index().Without(down)
		for range 6 {
			p := f.probes(random)
			want := f.plainRank(p, down)
			if owner := ix.Owner(p); owner != want[0] || ix.Owners(nil, []Probes{p})[0] != owner {
				t.Fatalf("%+v, %v, down %v: the owner is %d, want %d", f, p, down, owner, want[0])
			}
			for _, n := range []int{0, 1, 3, 9, math.MaxInt} {
				if got := ix.Rank([]int{-1}, p, n)[1:]; !slices.Equal(got, want[:min(n, len(want))]) {
					t.Fatalf("%+v, %v, down %v: a rank of %d is %v, want %v", f, p, down, n, got, want)
				}
			}
		}
	}
}

// points cuts what a kernel has stored where its points run out.
func points(out []uint32, from uint32) []uint32 {
	for i, x := range out {
		if x < from || !isPoint(x) {
			return out[:i]
		}
		from = x + 1
	}
	return out
}

func TestKernelsAgreeWithTheirTwins(t *testing.T) {
	if !hasKernels {
		t.Skip("this build or CPU has none")
	}
	random, crowds := rand.New(rand.NewPCG(2, 2)), 0
	for range 300 {
		f := randomFleet(random)
		table := f.index().classes[0].table
		for range 20 {
			p := f.probes(random)
			if got, want := least(table, p), leastGo(table, p); min(got, vacant) != min(want, vacant) {
				t.Fatalf("the least XOR is %#x, and its twin's %#x", got, want)
			}
			lap := uint32(random.IntN(len(table.buckets)) * random.IntN(2))
			for from := uint32(point); ; {
				got := make([]uint32, 1+random.IntN(8))
				want := make([]uint32, len(got))
				isCrowded, twin := next(table, p, lap, from, got), nextGo(table, p, lap, from, want)
				if isCrowded != twin || !slices.Equal(points(got, from), points(want, from)) {
					t.Fatalf("from %#x the kernel gives %#x, and its twin %#x", from, got, want)
				}
				if isCrowded {
					crowds++
				}
				if len(points(got, from)) < len(got) {
					break
				}
				from = got[len(got)-1] + 1
			}
		}
	}
	if crowds == 0 {
		t.Error("no bucket was crowded")
	}
}

// A slow search gives the right answer too, so only this shows that classes and marks do their job.
func TestNoTableIsSlowToSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		f := randomFleet(random)
		down := make([]bool, len(f.nodes))
		for _, node := range random.Perm(len(down))[:random.IntN(len(down))] {
			down[node] = true
		}
		for _, c := range f.index().Without(down).classes {
			heaviest, total := 0, 0.0
			for _, node := range c.table.nodes {
				if weight := f.nodes.Weight(int(node)); !down[node] {
					heaviest, total = max(heaviest, weight), total+float64(weight)
				}
			}
			if effort := float64(heaviest) * float64(len(c.table.nodes)) / total; effort > 6.01 {
				t.Fatalf("%v, down %v: a search meets %.1f points", f.nodes, down, effort)
			}
		}
	}
}

func TestThePoolLetsGoOfTables(t *testing.T) {
	f := fleet{nodes: nodeset.List{{Name: "a", Weight: 1}, {Name: "b", Weight: 2}}, points: [][]uint32{{0}, {1 << 20}}}
	ix := f.index()
	held := weak.Make(ix.classes[0].table)
	ix.merge(Probes{}, 1, nil, func(int) bool { return true })
	runtime.GC() // the pool outlasts one collection
	if held.Value() != nil {
		t.Error("the table is still alive")
	}
}
