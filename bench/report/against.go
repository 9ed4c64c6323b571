package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// againstPattern picks the root's benchmarks of lookups, ranks and changes.
const againstPattern = "^Benchmark(Lookup|Rank|Change|Failure|Zoned|ThinZones|Assign|Router)$"

// printAgainst sets the root's benchmarks against those of the same names in another
// commit. Each runs in turn in the two versions, and the fastest round of each counts:
// noise only ever adds time, and can double it.
func printAgainst(commit, pattern string, rounds int) (err error) {
	dir, err := os.MkdirTemp("", "chash")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	then, now := filepath.Join(dir, "then.test"), filepath.Join(dir, "now.test")
	for _, step := range [][]string{
		{"git", "-C", "..", "archive", "-o", filepath.Join(dir, "then.tar"), "--", commit},
		{"tar", "-C", dir, "-xf", filepath.Join(dir, "then.tar")},
		{"go", "-C", dir, "test", "-c", "-o", then},
		{"go", "-C", "..", "test", "-c", "-o", now},
	} {
		if _, err := output(exec.Command(step[0], step[1:]...)); err != nil {
			return err
		}
	}

	old, current := newResults(rounds), newResults(rounds)
	if err := errors.Join(old.runBinary(then, pattern, "1x"), current.runBinary(now, pattern, "1x")); err != nil {
		return err
	}
	t := newTable("Benchmark", commit, "Now", "Time now, over then")
	for _, name := range current.names {
		if !old.has(name) {
			continue
		}
		log.Print(name)
		one, before, after := exactly(name), newResults(rounds), newResults(rounds)
		for range rounds {
			if err := errors.Join(before.runBinary(then, one, "30ms"), after.runBinary(now, one, "30ms")); err != nil {
				return err
			}
		}
		was, is := before.time(name).least(), after.time(name).least()
		t.row(name, was.time(), is.time(), is.over(was).as("%.2f"))
	}
	fmt.Printf("%s The fastest of %d rounds.\n\n%s", current.cpuAndGo(), rounds, t)
	return nil
}

// exactly returns the pattern of one benchmark.
func exactly(name string) string {
	return "^Benchmark" + strings.ReplaceAll(regexp.QuoteMeta(name), "/", "$/^") + "$"
}

func (r *results) runBinary(binary, pattern, benchtime string) error {
	out, err := output(exec.Command(binary, "-test.run", "^$", "-test.bench", pattern, "-test.benchtime", benchtime))
	r.parse("", out)
	return err
}
