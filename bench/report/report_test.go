package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chash/chash/internal/testkit"
)

func TestRatiosAreTakenWithinARound(t *testing.T) {
	r := newResults(3)
	r.parse("", "cpu: Some CPU \nBenchmarkA/lib=go-jump-2 \t 9\t 10 ns/op\t 3 B-held\nBenchmarkB 9 20 ns/op\nPASS\n")
	r.parse("", "BenchmarkA/lib=go-jump-2 9 20 ns/op\nBenchmarkB 9 100 ns/op\n")
	r.parse("", "BenchmarkA/lib=go-jump-2 9 2000 ns/op\nBenchmarkB 9 6000 ns/op\n")
	got := r.time("B").over(r.time("A/lib=go-jump")).times()
	if got != "3.0×" || r.cpu != "Some CPU" || r.missing != nil {
		t.Errorf("got %s on %q, missing %v", got, r.cpu, r.missing)
	}
}

func TestRewriteKeepsTheProse(t *testing.T) {
	file := filepath.Join(t.TempDir(), "page.md")
	testkit.Must(t, os.WriteFile(file, []byte("a\n<!-- report:t -->\nold\n<!-- end -->\nb\n"), 0o600))
	if rewrite(file, nil) == nil {
		t.Error("an unknown table is no error")
	}
	testkit.Must(t, rewrite(file, map[string]string{"t": "new\n"}))
	if got, _ := os.ReadFile(file); string(got) != "a\n<!-- report:t -->\nnew\n<!-- end -->\nb\n" {
		t.Errorf("got %q", got)
	}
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
