package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// A suite is some benchmarks of one package, and how to run them.
type suite struct {
	dir       string
	tags      string
	benchtime string // if not the usual one
	once      bool   // it is slow, and gives about the same figures in every round
	untimed   bool   // its figures are not times, so it runs once, and may share the CPU
}

var (
	root        = suite{dir: ".."}
	withPeers   = suite{dir: "."}
	pureGo      = suite{dir: ".", tags: "purego"}
	calls       = suite{dir: "calls"}
	profiles    = suite{dir: "../compat"}
	transport   = suite{dir: "../adapter/chashhttp"}
	grpcPicks   = suite{dir: "grpc"}
	grpcBalance = suite{dir: "grpc", benchtime: "10x", untimed: true}
	command     = suite{dir: "../cmd/chash", benchtime: "1x", once: true}
)

// placements are the benchmarks of s that give balance or movement.
func (s suite) placements() suite { return suite{dir: s.dir, benchtime: "1x", untimed: true} }

// A benchmark is one result of a suite.
type benchmark struct {
	suite
	name string
}

func (s suite) at(format string, args ...any) benchmark {
	return benchmark{s, fmt.Sprintf(format, args...)}
}

// exactly returns the pattern of one benchmark.
func exactly(name string) string {
	return "^Benchmark" + strings.ReplaceAll(regexp.QuoteMeta(name), "/", "$/^") + "$"
}

// A runner builds and runs benchmarks.
type runner struct {
	rounds          int
	benchtime, tags string
	scratch         string // a folder for binaries
}

// measured returns what present makes of the results. It calls that first with
// none, to learn which it asks for, and so runs just those benchmarks.
func measured[T any](r runner, present func(*results) (T, error)) (T, error) {
	var nothing T
	rehearsal := newResults(r)
	if _, err := present(rehearsal); err != nil {
		return nothing, err
	}
	results, err := r.measure(rehearsal.missing)
	if err != nil {
		return nothing, err
	}
	presented, err := present(results)
	if len(results.missing) > 0 {
		return nothing, fmt.Errorf("no results for %v", results.missing)
	}
	return presented, err
}

func (r runner) measure(patterns map[suite][]string) (*results, error) {
	var timed, untimed []job
	for s, patterns := range patterns {
		binary, _, err := r.build(s, fmt.Sprint(len(timed)+len(untimed)))
		if err != nil {
			return nil, err
		}
		if !s.untimed {
			timed = append(timed, job{binary, strings.Join(patterns, "|")})
			continue
		}
		for _, pattern := range patterns {
			untimed = append(untimed, job{binary, pattern})
		}
	}

	results := newResults(r)
	for round := range r.rounds {
		log.Printf("round %d of %d", round+1, r.rounds)
		if err := results.run(timed, 1); err != nil {
			return nil, err
		}
		timed = slices.DeleteFunc(timed, func(j job) bool { return j.once })
	}
	if len(untimed) > 0 {
		log.Print("balance and movement")
	}
	return results, results.run(untimed, runtime.GOMAXPROCS(0))
}

// A binary is a suite's compiled tests.
type binary struct {
	suite
	path     string
	duration string // of each benchmark
}

// build compiles a suite to a file of this name. The messages are the compiler's.
func (r runner) build(s suite, name string) (b binary, messages string, err error) {
	b = binary{s, filepath.Join(r.scratch, name+".test"), cmp.Or(s.benchtime, r.benchtime)}
	// With -trimpath, the build cache also serves a commit that is unpacked in a new folder.
	messages, err = output(s.dir, "go", "test", "-c", "-trimpath", "-vet=off", "-tags", s.tags+","+r.tags, "-o", b.path)
	return b, messages, err
}

// A job is one run of a binary, for the benchmarks that match a pattern.
type job struct {
	binary
	pattern string
}

// run adds the results of the jobs, of which so many go at once.
func (r *results) run(jobs []job, atOnce int) error {
	outputs, errs := make([]string, len(jobs)), make([]error, len(jobs))
	running := make(chan struct{}, atOnce)
	var wg sync.WaitGroup
	for i, j := range jobs {
		running <- struct{}{}
		wg.Go(func() {
			outputs[i], errs[i] = output(j.dir, j.path,
				"-test.run", "^$", "-test.bench", j.pattern, "-test.benchtime", j.duration)
			<-running
		})
	}
	wg.Wait()
	for i, j := range jobs {
		r.parse(j.suite, outputs[i])
	}
	return errors.Join(errs...)
}

// output runs a program in a folder, and returns what it prints, even if it fails.
func output(dir, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%.200s, in %s: %w\n%s", cmd, dir, err, out)
	}
	return string(out), err
}
