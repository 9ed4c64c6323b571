package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// againstPattern picks a sample of the lookups, ranks and changes.
const againstPattern = "Lookup//=1000$/equal|^BenchmarkRank//=1000$/equal/=3|Failover//=1000$/equal/=50%/Lookup|" +
	"Change//member|ZonedRank//=100$|Zones//(healthy-3000|up-2)$/Replicas|Assign$//=1$|Router$"

// printAgainst builds today's benchmarks with today's library and with that of a commit.
// Each case runs in turn in the two, and the fastest round of each counts: noise only ever
// adds time, and can double it. The median of the rounds' own ratios is a second opinion.
func (r runner) printAgainst(w io.Writer, commit, pattern string) error {
	now, _, err := r.build(calls, "now")
	if err != nil {
		return err
	}
	then, err := r.buildAt(commit)
	if err != nil {
		return err
	}
	trial, cases := then, newResults(r)
	trial.duration = "1x"
	if err := cases.run([]job{{trial, pattern}}, 1); err != nil {
		return err
	}
	untimed := func(b benchmark) bool { return cases.values[metric{b, "ns/op"}] == nil }
	cases.order = slices.DeleteFunc(cases.order, untimed)
	if len(cases.order) == 0 {
		return fmt.Errorf("no timed benchmark in calls/ matches %q at %s", pattern, commit)
	}

	fmt.Fprintf(w, "%s The fastest of %d rounds of %s.\n\n", cases.cpuAndGo(), r.rounds, r.benchtime)
	fmt.Fprint(w, newTable("Benchmark", commit, "Now", "Speed-up", "Median speed-up"))
	for _, b := range cases.order {
		var jobs []job
		pair := []job{{then, exactly(b.name)}, {now, exactly(b.name)}}
		for range r.rounds {
			jobs = append(jobs, pair...)
			slices.Reverse(pair) // so that neither always goes first
		}
		results := newResults(r)
		if err := results.run(jobs, 1); err != nil {
			return err
		}
		was, is := results.time(b), results.time(benchmark{now.suite, b.name})
		if len(results.missing) > 0 {
			return fmt.Errorf("no results for %v", results.missing)
		}
		fmt.Fprint(w, row(b.name, was.least().time(), is.least().time(),
			was.least().over(is.least()).as("%.2f×"), was.over(is).as("%.2f×")))
	}
	return nil
}

var fileWithError = regexp.MustCompile(`(?m)^(\S+\.go):\d+:\d+: `)

// buildAt compiles today's benchmarks and testkit in the tree of a commit. It leaves
// out the files that do not compile there, as they use a call that came later.
func (r runner) buildAt(commit string) (binary, error) {
	archive, tree := filepath.Join(r.scratch, "then.tar"), filepath.Join(r.scratch, "then")
	if _, err := output("..", "git", "archive", "--prefix=then/", "-o", archive, "--", commit); err != nil {
		return binary{}, err
	}
	if _, err := output(r.scratch, "tar", "-xf", archive); err != nil {
		return binary{}, err
	}
	old, testkit := suite{dir: filepath.Join(tree, "calls")}, filepath.Join(tree, "internal", "testkit")
	err := errors.Join(
		os.RemoveAll(testkit),
		os.CopyFS(testkit, os.DirFS("../internal/testkit")),
		os.CopyFS(old.dir, os.DirFS(calls.dir)),
	)
	if err != nil {
		return binary{}, err
	}
	for {
		then, out, err := r.build(old, "then")
		m := fileWithError.FindStringSubmatch(out)
		if err == nil || m == nil {
			return then, err
		}
		if os.Remove(filepath.Join(old.dir, m[1])) != nil {
			return then, err
		}
		log.Printf("left out, as it does not compile at %s: %s", commit, m[1])
	}
}
