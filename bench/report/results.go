package main

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/cpu"
)

type results struct {
	cpu     string
	runner  runner
	values  map[metric]series
	order   []benchmark        // as first run
	missing map[suite][]string // the patterns of those that were asked for in vain
}

type metric struct {
	benchmark
	unit string
}

func newResults(r runner) *results {
	return &results{runner: r, values: make(map[metric]series), missing: make(map[suite][]string)}
}

var resultLine = regexp.MustCompile(`^Benchmark(\S+?)(?:-\d+)?\s+\d+\s(.*)`)

func (r *results) parse(s suite, output string) {
	for line := range strings.Lines(output) {
		if name, ok := strings.CutPrefix(line, "cpu:"); ok {
			r.cpu = strings.TrimSpace(name)
		}
		m := resultLine.FindStringSubmatch(line)
		if m == nil {
			continue
		}
		b := benchmark{s, m[1]}
		if !slices.Contains(r.order, b) {
			r.order = append(r.order, b)
		}
		for pair := range slices.Chunk(strings.Fields(m[2]), 2) {
			value, err := strconv.ParseFloat(pair[0], 64)
			if err == nil && len(pair) == 2 {
				r.values[metric{b, pair[1]}] = append(r.values[metric{b, pair[1]}], value)
			}
		}
	}
}

// get returns a benchmark's figures. If it has none, it notes that and returns a stand-in.
func (r *results) get(b benchmark, unit string) series {
	values := r.values[metric{b, unit}]
	if values == nil {
		r.lack(b.suite, exactly(b.name))
		return series{1}
	}
	return values
}

func (r *results) time(b benchmark) series { return r.get(b, "ns/op") }

func (r *results) lack(s suite, pattern string) {
	if !slices.Contains(r.missing[s], pattern) {
		r.missing[s] = append(r.missing[s], pattern)
	}
}

func (r *results) machine() string {
	return fmt.Sprintf("%s Rounds: %d × %s.\n", r.cpuAndGo(), r.runner.rounds, r.runner.benchtime)
}

// cpuAndGo names the kernels that ran, too. The benchmarks inherit GODEBUG, and so see the same CPU.
func (r *results) cpuAndGo() string {
	vectors := "no vector kernel"
	switch {
	case strings.Contains(r.runner.tags, "purego"):
		vectors = "no kernel (purego)"
	case cpu.X86.HasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		vectors = "AVX-512"
	case cpu.X86.HasAVX2:
		vectors = "AVX2"
	case runtime.GOARCH == "arm64":
		vectors = "NEON"
	}
	return fmt.Sprintf("CPU: %s, with %s. Go: %s.", cmp.Or(r.cpu, runtime.GOARCH), vectors, runtime.Version())
}

// A series is a figure from each round.
type series []float64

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
