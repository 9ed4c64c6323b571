package main

import (
	"cmp"
	"fmt"
	"log"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/cpu"
)

// A suite is one run of go test.
type suite struct {
	dir, pattern, benchtime string

	pureGo bool // without assembly; the names of its results start with "purego:"
	once   bool // it is slow, and gives about the same figures in every round
}

var headlineSuites = []suite{{dir: ".", pattern: "Lookup/nodes=100$", benchtime: "200ms"}}

var allSuites = []suite{
	{dir: ".", pattern: "Lookup|Bare", benchtime: "120ms"},
	{dir: ".", pattern: "Lookup/nodes=10{2,3}$/lib=.*(endezvous|Probe|Ring)$", benchtime: "120ms", pureGo: true},
	{dir: ".", pattern: "Replicas//lib=(MultiProbe|Table|Ring|ckit.*|authzed|serialx)$", benchtime: "100ms"},
	{dir: ".", pattern: "Build/nodes=10{3,5}$/lib=([A-Z][a-zA-Z]+|groupcache)$", benchtime: "100ms"},
	{dir: "..", pattern: "Change|Failure|Weights|Zone|Assign$|Router|Hash$|Classic|MixedLengths", benchtime: "80ms"},
	{dir: "..", pattern: "Cluster/strategy=Table$", benchtime: "150ms"},
	{dir: "..", pattern: "Batch/nodes=(100|10000)$/strategy=(MultiProbe|Ring|Ketama)$", benchtime: "80ms"},
	{dir: "../compat", pattern: "Profile//by=(hash|Locate)", benchtime: "60ms"},
	{dir: "..", pattern: "AssignCopies//case=(plain|zones|sizes|one-tag)$/holders=(0|999)$", benchtime: "1x"},
	{dir: "../adapter/chashhttp", pattern: "Transport", benchtime: "200ms"},
	{dir: "grpc", pattern: "Pick/5/", benchtime: "200ms"},
	{dir: "grpc", pattern: "Balance", benchtime: "10x", once: true},
	{dir: "..", pattern: "Placement", benchtime: "1x", once: true},
	{dir: ".", pattern: "Balance//lib=(" + strings.Join(peers, "|") + ")$", benchtime: "1x", once: true},
	{dir: "../cmd/chash", pattern: "Locate|Limits", benchtime: "1x", once: true},
}

const pureGo = "purego:"

type results struct {
	cpu     string
	rounds  int
	values  map[metric][]float64 // one for each round
	names   []string             // in the order first run
	missing []metric
}

type metric struct{ name, unit string }

func newResults(rounds int) *results {
	return &results{rounds: rounds, values: make(map[metric][]float64)}
}

func measure(suites []suite, rounds int) (*results, error) {
	r := newResults(rounds)
	for round := 1; round <= rounds; round++ {
		for _, s := range suites {
			if s.once && round > 1 {
				continue
			}
			log.Printf("round %d of %d: %s", round, rounds, s.pattern)
			if err := r.run(s); err != nil {
				return nil, err
			}
		}
	}
	return r, nil
}

func (r *results) run(s suite) error {
	cmd, prefix := exec.Command("go", "test", "-run", "^$", "-bench", s.pattern, "-benchtime", s.benchtime), ""
	cmd.Dir = s.dir
	if s.pureGo {
		cmd.Args, prefix = append(cmd.Args, "-tags", "purego"), pureGo
	}
	out, err := output(cmd)
	r.parse(prefix, out)
	return err
}

func output(cmd *exec.Cmd) (string, error) {
	out, err := cmd.CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%v: %w\n%s", cmd, err, out)
	}
	return string(out), nil
}

func (r *results) machine() string {
	return fmt.Sprintf("%s Medians of %d rounds.\n", r.cpuAndGo(), r.rounds)
}

func (r *results) cpuAndGo() string {
	kernels := "no vector kernel"
	switch {
	case cpu.X86.HasAVX512DQ:
		kernels = "AVX-512"
	case cpu.X86.HasAVX2:
		kernels = "AVX2"
	case runtime.GOARCH == "arm64":
		kernels = "NEON"
	}
	return fmt.Sprintf("CPU: %s, with %s. Go: %s.", cmp.Or(r.cpu, runtime.GOARCH), kernels, runtime.Version())
}

// err reports the figures that a table asked for, and that were not measured.
func (r *results) err() error {
	if len(r.missing) > 0 {
		return fmt.Errorf("no results for %q", r.missing)
	}
	return nil
}

var resultLine = regexp.MustCompile(`^Benchmark(\S+?)(?:-\d+)?\s+\d+\s(.*)`)

func (r *results) parse(prefix, output string) {
	for line := range strings.Lines(output) {
		if name, ok := strings.CutPrefix(line, "cpu:"); ok {
			r.cpu = strings.TrimSpace(name)
		}
		m := resultLine.FindStringSubmatch(line)
		if m == nil {
			continue
		}
		name := prefix + m[1]
		if !slices.Contains(r.names, name) {
			r.names = append(r.names, name)
		}
		for pair := range slices.Chunk(strings.Fields(m[2]), 2) {
			value, err := strconv.ParseFloat(pair[0], 64)
			if err == nil && len(pair) == 2 {
				r.values[metric{name, pair[1]}] = append(r.values[metric{name, pair[1]}], value)
			}
		}
	}
}

func (r *results) has(name string) bool { return slices.Contains(r.names, name) }

// A series is a figure from each round.
type series []float64

func (r *results) get(name, unit string) series {
	values := r.values[metric{name, unit}]
	if values == nil {
		r.missing = append(r.missing, metric{name, unit})
		return make(series, r.rounds)
	}
	return values
}

func (r *results) time(name string) series { return r.get(name, "ns/op") }

func (s series) median() float64 {
	sorted := slices.Sorted(slices.Values(s))
	return (sorted[(len(s)-1)/2] + sorted[len(s)/2]) / 2
}

func (s series) least() series { return series{slices.Min(s)} }
func (s series) most() series  { return series{slices.Max(s)} }

// over and minus pair the figures of one round, which shared its noise.
func (s series) over(t series) series  { return s.with(t, func(a, b float64) float64 { return a / b }) }
func (s series) minus(t series) series { return s.with(t, func(a, b float64) float64 { return a - b }) }

func (s series) with(t series, op func(a, b float64) float64) series {
	result := make(series, min(len(s), len(t)))
	for i := range result {
		result[i] = op(s[i], t[i])
	}
	return result
}
