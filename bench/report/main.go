// Command report runs benchmarks and prints their tables. Run it in bench/, on an
// idle machine:
//
//	go run ./report                  # the headline table, in under a minute
//	go run ./report zones router     # those tables; -h lists them all
//	go run ./report -full            # every table
//	go run ./report -write           # rewrite the tables and pictures of the README and docs/
//	go run ./report -against COMMIT  # the benchmarks in calls/, now and at that commit
//
// -bench picks the cases for -against, as it does for go test:
//
//	go run ./report -against HEAD~3 -bench 'Rank/=Table/=1000$' -rounds 9 -benchtime 20ms -tags purego
//
// The benchmarks inherit GODEBUG, so GODEBUG=cpu.avx512f=off times the AVX2 kernels on a CPU with AVX-512.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
)

func main() {
	log.SetFlags(0)
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() (err error) {
	var r runner
	flag.IntVar(&r.rounds, "rounds", 5, "how often to run each benchmark")
	flag.StringVar(&r.benchtime, "benchtime", "60ms", "how long to run each benchmark in a round")
	flag.StringVar(&r.tags, "tags", "", "build `tags`, such as purego")
	full := flag.Bool("full", false, "print every table")
	write := flag.Bool("write", false, "rewrite the tables and pictures of the README and docs/")
	commit := flag.String("against", "", "time the benchmarks in calls/ against the library of this `commit`")
	pattern := flag.String("bench", againstPattern, "the `pattern` of the benchmarks for -against")
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "Usage: report [flags] [tables]\nThe tables are %v.\n", sectionNames())
		flag.PrintDefaults()
	}
	flag.Parse()
	switch {
	case r.rounds < 1:
		return fmt.Errorf("-rounds is %d; want at least 1", r.rounds)
	case flag.NArg() > 0 && (*full || *write || *commit != ""):
		return fmt.Errorf("-full, -write and -against take no tables, but got %q", flag.Args())
	}

	r.scratch, err = os.MkdirTemp("", "chash")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.scratch)) }()
	switch {
	case *commit != "":
		return r.printAgainst(os.Stdout, *commit, *pattern)
	case *write:
		return r.writeDocs()
	case *full:
		return r.printTables(sectionNames())
	case flag.NArg() > 0:
		return r.printTables(flag.Args())
	}
	return r.printTables([]string{"headline"})
}

func (r runner) printTables(names []string) error {
	text, err := measured(r, func(results *results) (string, error) {
		text := results.machine()
		for _, name := range names {
			s, err := findSection(name)
			if err != nil {
				return "", err
			}
			text += fmt.Sprintf("\n## %s\n\n%s\n\n%s", name, s.about, s.table(results))
		}
		return text, nil
	})
	fmt.Print(text)
	return err
}

func (r runner) writeDocs() error {
	files, err := measured(r, docs)
	if err != nil {
		return err
	}
	for name, text := range files {
		err = errors.Join(err, os.WriteFile(name, []byte(text), 0o644))
	}
	return err
}

// docs returns the new text of each page and picture, by its path.
func docs(r *results) (map[string]string, error) {
	join, err := joinPicture()
	if err != nil {
		return nil, err
	}
	files := map[string]string{
		"../docs/join.svg":     join,
		"../docs/lookup.svg":   r.lookupPicture(),
		"../docs/tradeoff.svg": r.tradeOffPicture(),
	}
	for _, page := range []string{"../README.md", "../docs/performance.md"} {
		text, err := os.ReadFile(page)
		if err != nil {
			return nil, err
		}
		files[page], err = r.fill(string(text))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", page, err)
		}
	}
	return files, nil
}

var region = regexp.MustCompile(`(?s)<!-- report:([\w-]+) -->\n.*?<!-- end -->`)

// fill puts the table of its name in each marked region of a page.
func (r *results) fill(page string) (filled string, err error) {
	filled = region.ReplaceAllStringFunc(page, func(old string) string {
		name := region.FindStringSubmatch(old)[1]
		s, unknown := findSection(name)
		if unknown != nil {
			err = unknown
			return old
		}
		return fmt.Sprintf("<!-- report:%s -->\n%s<!-- end -->", name, s.table(r))
	})
	return filled, err
}

func sectionNames() (names []string) {
	for _, s := range sections {
		names = append(names, s.name)
	}
	return names
}

func findSection(name string) (section, error) {
	i := slices.Index(sectionNames(), name)
	if i < 0 {
		return section{}, fmt.Errorf("there is no table %q; want one of %v", name, sectionNames())
	}
	return sections[i], nil
}
