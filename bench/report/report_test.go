package main

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash/internal/testkit"
)

func TestRatiosAreTakenWithinARound(t *testing.T) {
	r := newResults(runner{})
	r.parse(root, "cpu: Some CPU \nBenchmarkA/lib=go-jump-2 \t 9\t 10 ns/op\t 3 B-held\nBenchmarkB 9 20 ns/op\nPASS\n")
	r.parse(root, "BenchmarkA/lib=go-jump-2 9 20 ns/op\nBenchmarkB 9 100 ns/op\n")
	r.parse(root, "BenchmarkA/lib=go-jump-2 9 2000 ns/op\nBenchmarkB 9 6000 ns/op\n")
	got := r.time(root.at("B")).over(r.time(root.at("A/lib=go-jump"))).times()
	if got != "3.0×" || r.cpu != "Some CPU" || len(r.missing) > 0 {
		t.Errorf("got %s on %q, missing %v", got, r.cpu, r.missing)
	}
}

func TestFillKeepsTheProse(t *testing.T) {
	page := func(name, table string) string {
		return "a\n<!-- report:" + name + " -->\n" + table + "<!-- end -->\nb\n"
	}
	r := newResults(runner{})
	if _, err := r.fill(page("unknown", "old\n")); err == nil {
		t.Error("an unknown table is no error")
	}
	got, err := r.fill(page("machine", "old\n"))
	if err != nil || got != page("machine", r.machine()) {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestRunsWhatATableAsksFor(t *testing.T) {
	t.Chdir("..")
	ran := func(b benchmark) ([]benchmark, error) {
		twice := runner{rounds: 2, benchtime: "1x", scratch: t.TempDir()}
		return measured(twice, func(r *results) ([]benchmark, error) {
			r.time(b)
			return r.order, nil
		})
	}
	want := call("Lookup", "Jump", 10, "equal") // whose name is like those of 100 nodes, and of JumpBack
	if got, err := ran(want); err != nil || !slices.Equal(got, []benchmark{want}) {
		t.Errorf("ran %v, with the error %v", got, err)
	}
	if _, err := ran(calls.at("Unknown")); err == nil {
		t.Error("an unknown benchmark is no error")
	}
}

func TestAgainstACommit(t *testing.T) {
	t.Chdir("..")
	if _, err := output("..", "git", "rev-parse", "HEAD"); err != nil {
		t.Skip("this is no git clone:", err)
	}
	against := func(commit, pattern string) (string, error) {
		var out strings.Builder
		r := runner{rounds: 2, benchtime: "10x", tags: "purego", scratch: t.TempDir()}
		err := r.printAgainst(&out, commit, pattern)
		return out.String(), err
	}
	const pattern = "Lookup/=Jump$/=10$/equal"
	got, err := against("HEAD", pattern)
	testkit.Must(t, err)
	if !strings.Contains(got, "purego") || strings.Count(got, "| Lookup/strategy=Jump/nodes=10/weights=equal |") != 1 {
		t.Errorf("want the tag and the one case, and got\n%s", got)
	}
	if _, err := against("HEAD", "Unknown"); err == nil {
		t.Error("a pattern that matches nothing is no error")
	}
	if _, err := against("no-such-commit", pattern); err == nil {
		t.Error("an unknown commit is no error")
	}
}

func TestThePagesNameKnownTables(t *testing.T) {
	t.Chdir("..")
	_, err := docs(newResults(runner{}))
	testkit.Must(t, err)
}

func TestThePictureIsCurrent(t *testing.T) {
	want, err := joinPicture()
	testkit.Must(t, err)
	got, err := os.ReadFile("../../docs/join.svg")
	testkit.Must(t, err)
	if string(got) != want {
		t.Error("docs/join.svg is out of date: go run ./report -write")
	}
}
