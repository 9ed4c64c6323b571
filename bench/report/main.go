// Command report runs the benchmarks, and rewrites the tables and the chart of
// docs/performance.md and the README. Run it in bench/, on an idle machine with
// AVX-512: go run ./report. It takes about a quarter of an hour.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
)

func main() {
	rounds := flag.Int("rounds", 7, "how often to run each benchmark")
	flag.Parse()
	log.SetFlags(0)
	if err := report(max(*rounds, 1)); err != nil {
		log.Fatal(err)
	}
}

func report(rounds int) error {
	r, err := measure(rounds)
	if err != nil {
		return err
	}
	tables, chart := r.tables(), r.chart()
	if len(r.missing) > 0 {
		return fmt.Errorf("no results for %q", r.missing)
	}
	return errors.Join(
		rewrite("../docs/performance.md", tables),
		rewrite("../README.md", tables),
		os.WriteFile("../docs/lookup.svg", []byte(chart), 0o644),
	)
}

var region = regexp.MustCompile(`(?s)<!-- report:(\w+) -->\n.*?<!-- end -->`)

// rewrite fills each marked region of a file with the table of its name.
func rewrite(file string, tables map[string]string) error {
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	text = region.ReplaceAllFunc(text, func(old []byte) []byte {
		name := string(region.FindSubmatch(old)[1])
		if tables[name] == "" {
			err = fmt.Errorf("%s: there is no table %q", file, name)
		}
		return fmt.Appendf(nil, "<!-- report:%s -->\n%s<!-- end -->", name, tables[name])
	})
	if err != nil {
		return err
	}
	return os.WriteFile(file, text, 0o644)
}
