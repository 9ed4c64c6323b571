package nodefile

import (
	"fmt"
	"regexp"
	"slices"
)

// A proxy's configuration has a line like each of two signs.
var proxySigns = []struct{ proxy, pool, within string }{
	{"nginx", `(?:^|[{};])\s*upstream\s+[^\s{]+\s*(?:\{|#|$)`, `;`},
	{"haproxy", `^\s*(?:backend|listen)\s+\S`, `^\s*(?:server(?:-template)?\s+\S+\s+\S|balance\s)`},
	{"twemproxy", `(?:^|[\s{,])"?(?:listen|distribution|hash)"?:\s`, `(?:^|[\s{,])"?servers"?:`},
}

// Proxy returns the name of the proxy that the lines configure, or "".
func Proxy(lines []string) string {
	has := func(sign string) bool { return slices.ContainsFunc(lines, regexp.MustCompile(sign).MatchString) }
	for _, p := range proxySigns {
		if has(p.pool) && has(p.within) {
			return p.proxy
		}
	}
	return ""
}

func texts(lines []line) []string {
	texts := make([]string, len(lines))
	for i, l := range lines {
		texts[i] = l.text
	}
	return texts
}

func isConfig(lines []line) bool { return Proxy(texts(lines)) != "" }

func refuseConfig(f *file, lines []line) error {
	return fmt.Errorf("%s: this configures %s, with its hash settings; give it to the command with -config, "+
		"in place of -nodes, -strategy and -set", f.name, Proxy(texts(lines)))
}
