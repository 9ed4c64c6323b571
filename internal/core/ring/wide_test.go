package ring

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// The hashes come from a few values in each part, so that many share their top bits.
func TestGoldenWideRingFindsTheCeilingAndTheSuccessor(t *testing.T) {
	var all []Wide
	for _, top := range []uint64{0, 1, 1 << 31, math.MaxUint32} {
		for _, middle := range []uint64{0, math.MaxUint32} {
			all = append(all, Wide{top<<32 | middle, 0}, Wide{top<<32 | middle, math.MaxUint64})
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		picks := rapid.SliceOfN(rapid.IntRange(0, len(all)-1), 1, 9).Draw(t, "points")
		build := func() WidePoints {
			return Labels{
				Order: []int{0, 1, 2, 3, 4, 5, 6, 7, 8}[:len(picks)],
				Count: func(int) int { return 1 },
				Label: func(dst []byte, node, _ int) []byte { return append(dst, byte(picks[node])) },
			}.WidePoints(func(dst []Wide, labels []string) {
				for i, label := range labels {
					dst[i] = all[label[0]]
				}
			})
		}
		for skip, r := range []*WideRing{build().Ring(), build().Lowered().Ring()} {
			batch := r.AppendOwners([]int{-1}, all)[1:]
			for i, hash := range all {
				want := -1
				for next := i + skip; want < 0; next++ {
					want = slices.Index(picks, next%len(all))
				}
				if got := r.Owner(hash); got != want || batch[i] != want {
					t.Fatalf("skipping %d, %x goes to %d and %d, want %d", skip, hash, got, batch[i], want)
				}
			}
		}
	})
}

func TestLoweredWrapsRound(t *testing.T) {
	got := Points{{0, 1}, {0, 2}, {5, 3}}.Lowered()
	if want := (Points{{4, 3}, {math.MaxUint32, 1}, {math.MaxUint32, 2}}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
