package chash_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

func TestIndexAllAtEverySize(t *testing.T) {
	keys := vectors.Keys(t)
	eachSubject(t, func(t *testing.T, s subject) {
		for _, strategy := range []chash.Strategy{s.with(nil), s.with(chash.MD5), chash.HashTags(s.with(nil))} {
			l, want := testkit.New(t, strategy, testkit.Nodes(20, 1, 2)), []int{-1}
			for n, key := range keys[:300] {
				if got := chash.IndexAll(l, []int{-1}, keys[:n]); !slices.Equal(got, want) {
					t.Fatalf("%d keys: %v, want %v", n, got, want)
				}
				want = append(want, l.Index(key))
			}
		}
	})
}

func TestGroupByOwner(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l, err := chash.Ketama{}.New(testkit.Nodes(rapid.IntRange(1, 30).Draw(t, "nodes")))
		if err != nil {
			t.Fatal(err)
		}
		keys := rapid.SliceOf(rapid.String()).Draw(t, "keys")
		want := make(map[int][]string)
		for _, key := range keys {
			want[l.Index(key)] = append(want[l.Index(key)], key)
		}
		for range chash.GroupByOwner(l, nil, keys) {
			break // must leave nothing behind for the next call
		}

		buf := [][]string{nil, make([]string, 5), keys}[rapid.IntRange(0, 2).Draw(t, "buf")]
		got := make(map[int][]string)
		for owner, group := range chash.GroupByOwner(l, buf, keys) {
			got[owner] = append(group, "appended")[:len(group)] // must not reach the next group
		}
		for owner := range l.Nodes() {
			if !slices.Equal(got[owner], want[owner]) || len(got) != len(want) {
				t.Fatalf("groups %v, want %v", got, want)
			}
		}
	})
}

func TestGroupByOwnerAllocatesNothing(t *testing.T) {
	l, keys, buf := testkit.New(t, chash.Ketama{}, testkit.Nodes(100)), testkit.Keys(500), make([]string, 500)
	testkit.NoAllocs(t, "GroupByOwner", func() {
		total := 0
		for _, group := range chash.GroupByOwner(l, buf, keys) {
			total += len(group)
		}
		if total != len(keys) {
			t.Errorf("%d keys in the groups", total)
		}
	})
}
