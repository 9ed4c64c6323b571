package config

import (
	"cmp"
	"iter"
	"strings"

	"github.com/chash/chash/internal/input/nodefile"
)

// A directive is some words, and the one of ";{}" that ends them.
type directive struct {
	words
	line int
	end  byte

	rest     string // the text after it
	restLine int
}

// nginxDirectives cuts up a text that starts on the given line.
func nginxDirectives(text string, line int) iter.Seq[directive] {
	return func(yield func(directive) bool) {
		var d directive
		for text != "" {
			size := 1
			switch text[0] {
			case ' ', '\t', '\n':
			case '#':
				size = strings.IndexByte(text, '\n')
			case ';', '{', '}':
				d.line, d.end, d.rest, d.restLine = cmp.Or(d.line, line), text[0], text[1:], line
				if !yield(d) {
					return
				}
				d = directive{}
			default:
				var word string
				word, size = nginxWord(text)
				d.line, d.words = cmp.Or(d.line, line), append(d.words, word)
			}
			line, text = line+strings.Count(text[:size], "\n"), text[size:]
		}
	}
}

// nginxWord returns the first word of text without its quotes, and its size with them.
func nginxWord(text string) (word string, size int) {
	if quote := text[0]; quote == '"' || quote == '\'' {
		for i := 1; i < len(text); i++ {
			switch text[i] {
			case '\\':
				i++
			case quote:
				return text[1:i], i + 1
			}
		}
	}
	for size < len(text) && !strings.ContainsRune(" \t\n;{", rune(text[size])) {
		if text[size] == '\\' || strings.HasPrefix(text[size:], "${") {
			size++
		}
		size = min(size+1, len(text))
	}
	return text[:size], size
}

func outlineNginx(text string) (pools []outline) {
	inside := false // of the last pool
	for d := range nginxDirectives(text, 1) {
		switch name, n := d.at(0), len(d.words); {
		case n > 2 && d.at(n-2) == "upstream" && d.end == '{' && strings.ContainsAny(d.at(n-3), "|>"):
			// The YAML around the file has run into its first directive.
			refuse := func(b *builder) { b.fail(d.restLine, nodefile.ErrEmbedded) }
			pools = append(pools, outline{name: d.at(n - 1), hashes: true, build: refuse})
		case name == "upstream" && n == 2 && d.end == '{':
			pools = append(pools, outline{name: d.at(1), build: func(b *builder) { buildNginx(b, d) }})
			inside = true
			continue
		case !inside:
		case name == "hash", name == "include", isNginxMethod(name):
			pools[len(pools)-1].hashes = name == "include" || strings.HasSuffix(name, "hash")
		}
		inside = inside && d.end == ';'
	}
	return pools
}
