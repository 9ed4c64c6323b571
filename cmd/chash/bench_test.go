package main

import (
	"errors"
	"os"
	"runtime"
	"runtime/metrics"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// BenchmarkLocate sets the whole command, from file to file, against bare lookups.
func BenchmarkLocate(b *testing.B) {
	workspace(b)
	keys := testkit.Keys(10_000_000)
	testkit.Must(b, os.WriteFile("keys", []byte(strings.Join(keys, "\n")), 0o600))
	b.Run("by=loop", func(b *testing.B) {
		l := testkit.New(b, chash.Ketama{}, testkit.Nodes(100))
		for b.Loop() {
			for _, key := range keys {
				l.Locate(key)
			}
		}
	})
	b.Run("by=command", func(b *testing.B) {
		for b.Loop() {
			in, inErr := os.Open("keys")
			out, outErr := os.Create("owners")
			testkit.Must(b, errors.Join(inErr, outErr))
			if newConsole(in, out, os.Stderr).run(strings.Fields("locate -strategy ketama -nodes 100")) != 0 {
				b.FailNow()
			}
			testkit.Must(b, errors.Join(in.Close(), out.Close()))
		}
	})
}

// BenchmarkLimits runs the command at its largest sizes. The peak is that of the
// heap in use, sampled every few milliseconds.
func BenchmarkLimits(b *testing.B) {
	workspace(b)
	for _, n := range []int{1000, 10_000, 10_001, 100_000} {
		testkit.Must(b, os.WriteFile(strconv.Itoa(n), []byte(strings.Join(testkit.Names(testkit.Nodes(n)), "\n")),
			0o600))
	}
	pairs, _, _ := execute(strings.Join(testkit.Keys(10_000), "\n"), "locate -strategy dalli -nodes 1000")
	for _, c := range []struct{ name, args string }{
		{"compare/heavy", "compare -nodes heavy-weight.yml"},
		{"compare/nodes=10000", "compare -nodes 10000"},
		{"compare/nodes=100000", "compare -nodes 100000"},
		{"detect/nodes=1000", "detect -nodes 1000"},
		{"plan/keys=1000000", "plan -strategy modulo -nodes 10000 -to 10001"},
		{"plan/keys=10000000", "plan -strategy modulo -nodes 10000 -to 10001 -sample 10000000"},
		{"plan/copies=3000000", "plan -strategy modulo -nodes 10000 -to 10001 -replicas 3"},
	} {
		b.Run(c.name, func(b *testing.B) {
			if testing.Short() && strings.HasSuffix(c.name, "=100000") {
				b.Skip("it takes gigabytes")
			}
			peak := watchHeap()
			for b.Loop() {
				if _, stderr, status := execute(pairs, c.args); status != 0 {
					b.Fatal(stderr)
				}
			}
			b.ReportMetric(peak()/1e6, "peak-MB")
		})
	}
}

// watchHeap returns the function that stops it, and gives the most bytes in use.
func watchHeap() func() float64 {
	runtime.GC()
	stop, result := make(chan struct{}), make(chan uint64)
	go func() {
		sample, peak := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}, uint64(0)
		for {
			metrics.Read(sample)
			peak = max(peak, sample[0].Value.Uint64())
			select {
			case <-time.After(2 * time.Millisecond):
			case <-stop:
				result <- peak
				return
			}
		}
	}()
	return func() float64 {
		close(stop)
		return float64(<-result)
	}
}
