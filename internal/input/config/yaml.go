package config

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/input/lines"
)

// The YAML library decodes a mapping in quadratic time, and an alias anew at each
// use. So this file walks the parsed tree, and visits no node twice.

// maxMarks bounds the tree, in which a value of two bytes takes some two hundred.
// Each value comes with one of the marks.
const maxMarks = 1 << 21

var marks = []string{",", "[", "{", "?", ": ", ":\t", ":\n", "- ", "-\t", "-\n", `":`, "':"}

// parseYAML returns the root of the only document, or nil if there is none.
func parseYAML(text, file string) (root *yaml.Node, err error) {
	count := 0
	for _, mark := range marks {
		count += strings.Count(text, mark)
	}
	if count > maxMarks {
		return nil, fmt.Errorf("%s: %w: more than %d values of YAML", file, chash.ErrTooLarge, maxMarks)
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, fmt.Errorf("%s: %.400s", file, lines.Quote(err.Error()))
		case len(document.Content) == 0 || isNull(document.Content[0]):
		case root != nil:
			return nil, fmt.Errorf("%s:%d: a second YAML document; twemproxy takes only one", file, document.Line)
		default:
			root = document.Content[0]
		}
	}
}

func isNull(n *yaml.Node) bool  { return n.Tag == "!!null" }
func isMerge(n *yaml.Node) bool { return n.Tag == "!!merge" }

func resolve(n *yaml.Node) *yaml.Node {
	if n.Alias != nil {
		return n.Alias
	}
	return n
}

// pairs yields the keys and values that are written in a mapping.
func pairs(n *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		for i := 0; n.Kind == yaml.MappingNode && i+1 < len(n.Content); i += 2 {
			if !yield(resolve(n.Content[i]), resolve(n.Content[i+1])) {
				return
			}
		}
	}
}

// merged returns what a mapping takes in with "<<", or the items of a list that is taken in.
func merged(n *yaml.Node) (sources []*yaml.Node) {
	for key, value := range pairs(n) {
		if isMerge(key) {
			sources = append(sources, value)
		}
	}
	for i := 0; n.Kind == yaml.SequenceNode && i < len(n.Content); i++ {
		sources = append(sources, resolve(n.Content[i]))
	}
	return sources
}

// eachField visits each key of a mapping once, its own before those that it takes in.
// It calls twice for a key that one mapping repeats.
func eachField(mapping *yaml.Node, twice func(key *yaml.Node), visit func(key, value *yaml.Node)) {
	visited, holder := make(map[*yaml.Node]bool), make(map[string]*yaml.Node)
	var walk func(n *yaml.Node)
	walk = func(n *yaml.Node) {
		visited[n] = true
		for key, value := range pairs(n) {
			switch {
			case holder[key.Value] == n:
				twice(key)
			case holder[key.Value] == nil && !isMerge(key):
				holder[key.Value] = n
				visit(key, value)
			}
		}
		for _, source := range merged(n) {
			if !visited[source] {
				walk(source)
			}
		}
	}
	walk(mapping)
}

// find returns a key's value in a mapping, or nil. Many mappings may share their
// parts, so found keeps the answers for that key.
func find(n *yaml.Node, wanted string, found map[*yaml.Node]*yaml.Node) *yaml.Node {
	if value, seen := found[n]; seen {
		return value
	}
	found[n] = nil // a mapping may take in itself
	for key, value := range pairs(n) {
		if key.Value == wanted {
			found[n] = value
		}
	}
	for _, source := range merged(n) {
		if found[n] == nil {
			found[n] = find(source, wanted, found)
		}
	}
	return found[n]
}
