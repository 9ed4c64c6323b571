// Command report runs the benchmarks and prints their tables. Run it in bench/, on
// an idle machine:
//
//	go run ./report                  # the headline table, in half a minute
//	go run ./report -full            # every table, in about half an hour
//	go run ./report -write           # the same, into the README and docs/
//	go run ./report -against COMMIT  # lookups, ranks and changes, now and at that commit
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"regexp"
	"slices"
)

func main() {
	rounds := flag.Int("rounds", 5, "how often to run each benchmark")
	full := flag.Bool("full", false, "print every table of docs/performance.md")
	write := flag.Bool("write", false, "rewrite the tables and pictures of the README and docs/")
	commit := flag.String("against", "", "time the root's benchmarks against those of this `commit`")
	pattern := flag.String("bench", againstPattern, "the `pattern` of the benchmarks for -against")
	flag.Parse()
	log.SetFlags(0)

	if *commit != "" {
		if err := printAgainst(*commit, *pattern, max(*rounds, 1)); err != nil {
			log.Fatal(err)
		}
		return
	}

	suites, present := headlineSuites, printHeadline
	switch {
	case *write:
		suites, present = allSuites, writeDocs
	case *full:
		suites, present = allSuites, printTables
	}
	r, err := measure(suites, max(*rounds, 1))
	if err != nil {
		log.Fatal(err)
	}
	if err := present(r); err != nil {
		log.Fatal(err)
	}
}

func printHeadline(r *results) error {
	fmt.Printf("One lookup among 100 nodes.\n%s\n%s", r.machine(), r.duels(headlineDuels))
	return r.err()
}

func printTables(r *results) error {
	tables := r.tables()
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		fmt.Printf("## %s\n\n%s\n", name, tables[name])
	}
	return r.err()
}

func writeDocs(r *results) error {
	tables, chart, tradeOff := r.tables(), r.chart(), r.tradeOff()
	picture, err := joinPicture()
	if err := errors.Join(err, r.err()); err != nil {
		return err
	}
	return errors.Join(
		rewrite("../docs/performance.md", tables),
		rewrite("../README.md", tables),
		os.WriteFile("../docs/lookup.svg", []byte(chart), 0o644),
		os.WriteFile("../docs/tradeoff.svg", []byte(tradeOff), 0o644),
		os.WriteFile("../docs/join.svg", []byte(picture), 0o644),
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
