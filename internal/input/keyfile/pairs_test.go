package keyfile

import (
	"strings"
	"testing"

	"github.com/chash/chash/internal/testkit"
)

func readPairs(text string) (summary string) {
	p := Pairs{IsNode: func(name string) bool { return name == "n" }}
	for line := range strings.SplitSeq(text, "\n") {
		key, node, ok, err := p.Parse(line)
		if err != nil {
			return summary + err.Error()
		}
		if ok {
			summary += key + ">" + node + "|"
		}
	}
	return summary
}

func TestPairs(t *testing.T) {
	for text, want := range map[string]string{
		"a\tb\tn\n\n\tn":               "a\tb>n|>n|",
		"# a\tn\n#note\n#a\tn":         "#a>n|",
		"Key\tServer\n\"a\"\tn":        "a>n|",
		"node,cache key\nn,a,b":        "a,b>n|",
		`"a";"n"` + "\n" + `"a""b", n`: `a>n|a"b>n|`,
		`"a"` + "\tn":                  `"a">n|`,
		"a\tn\nkey\tnode":              `a>n|chash: unknown node: "node"`,
		"a\rb\tn":                      "a\rb>n|",
		"a\tn\rb\tn":                   "the lines end in a carriage return alone",
		"# c\rkey,node\ra,n\r":         "the lines end in a carriage return alone",
		"a\tn\t12":                     `"a\tn\t12" has more columns`,
		"a\tn\t":                       `"a\tn\t" has more columns`,
		`"a","n",`:                     `"\"a\",\"n\"," has more columns`,
		"key;node;size":                `"key;node;size" has more columns`,
		"n\ta":                         `"n\ta" has the node first`,
		"a n":                          `want a key, a tab and a node, not "a n"`,
		"a\tn\nnode\tkey":              `a>n|chash: unknown node: "key"`,
		"a\tn\nkey;b;c":                `a>n|chash: unknown node: "c"`,
		"key\tm1":                      `chash: unknown node: "m1"`,
		"a\tb\tm":                      `chash: unknown node: "m"`,
		"node,key\nn":                  `want a key, a tab and a node, not "n"`,
		"n\ra\tn":                      "n\ra>n|",
		"node,key\nm,n":                `"m,n" has more columns`,
		"key,node\na,n":                "a>n|",
		`"a"b"` + "\t\"n\"":            `"a"b">n|`,
	} {
		if got := readPairs(text); !strings.HasPrefix(got, want) || strings.HasSuffix(want, "|") && got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func FuzzPairs(f *testing.F) {
	testkit.Seed(f, "key,node\n\"a\",\"n\"\n# b")
	f.Fuzz(func(t *testing.T, text string) {
		p := Pairs{IsNode: func(name string) bool { return name == "n" }}
		for line := range strings.SplitSeq(text, "\n") {
			if _, node, ok, err := p.Parse(line); ok && (err != nil || node != "n") {
				t.Fatalf("%q gives the node %q, %v", line, node, err)
			}
		}
	})
}

// BeITMemcached hashes the spaces around a name, so a node may have some.
func TestANodeIsTakenAsItStandsIfTheListHasItSo(t *testing.T) {
	p := Pairs{IsNode: func(name string) bool { return name == " n" }}
	if key, node, _, err := p.Parse("a\t n"); key != "a" || node != " n" {
		t.Errorf("got %q on %q, %v", key, node, err)
	}
}
