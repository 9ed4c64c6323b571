// Package docs_test holds the manual to the code.
package docs_test

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// read returns the text of each file of the repository that has this extension.
func read(t *testing.T, extension string) map[string]string {
	files, root := make(map[string]string), os.DirFS("..")
	testkit.Must(t, fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == ".git" || entry.Name() == "testdata":
			return fs.SkipDir
		case path.Ext(name) == extension:
			text, err := fs.ReadFile(root, name)
			files[name] = strings.ReplaceAll(string(text), "\r\n", "\n")
			return err
		}
		return nil
	}))
	return files
}

var goBlock = regexp.MustCompile("(?s)```go\n(.*?)```")

// Each block of Go is copied from a file that is compiled, nearly always an Example that runs.
func TestGoInTheManualCompiles(t *testing.T) {
	squeezed := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	var code strings.Builder
	for _, text := range read(t, ".go") {
		code.WriteString(squeezed(text) + "\n")
	}
	blocks := 0
	for page, text := range read(t, ".md") {
		for _, block := range goBlock.FindAllStringSubmatch(text, -1) {
			blocks++
			if !strings.Contains(code.String(), squeezed(block[1])) {
				t.Errorf("%s: no Go file has this:\n%s", page, block[1])
			}
		}
	}
	if blocks == 0 {
		t.Error("found no Go")
	}
}

var (
	codeBlock   = regexp.MustCompile("(?s)```.*?```")
	link        = regexp.MustCompile(`\]\(([^)#:\s]*)(?:#([^)\s]+))?\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	punctuation = regexp.MustCompile(`[^\pL\d _-]`)
)

// This covers every page in the repository, the specification included.
func TestLinksLeadSomewhere(t *testing.T) {
	pages, anchors := read(t, ".md"), make(map[string]bool)
	for page, text := range pages {
		pages[page] = codeBlock.ReplaceAllString(text, "") // code has neither links nor headings
		for _, h := range heading.FindAllStringSubmatch(pages[page], -1) {
			words := punctuation.ReplaceAllString(strings.ToLower(h[1]), "")
			anchors[page+"#"+strings.ReplaceAll(words, " ", "-")] = true
		}
	}
	for page, text := range pages {
		for _, l := range link.FindAllStringSubmatch(text, -1) {
			file, anchor := page, l[2]
			if l[1] != "" {
				file = path.Join(path.Dir(page), l[1])
			}
			_, err := os.Stat(path.Join("..", file))
			if err != nil || anchor != "" && !anchors[file+"#"+anchor] {
				t.Errorf("%s: %s leads nowhere", page, l[0])
			}
		}
	}
}

// The README shows this interface. Each assignment fails to compile if it lacks a method or has one too many.
type Locator interface {
	Locate(key string) string                // the name of the key's node
	Index(key string) int                    // its position in the list
	Rank(dst []int, key string, n int) []int // appends the positions of the key's best n nodes
	Nodes() []Node
}

type Node = chash.Node

var (
	_ Locator       = chash.Locator(nil)
	_ chash.Locator = Locator(nil)
)
