package nodefile

import (
	"errors"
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

func isConfig(lines []line) bool { return Proxy(texts(lines)) != "" }

func refuseConfig(f *file, lines []line) error {
	return fmt.Errorf("%s: this configures %s, with its hash settings; give it to the command with -config, "+
		"in place of -nodes, -strategy and -set", f.name, Proxy(texts(lines)))
}

// ErrEmbedded is the refusal of YAML that has the wanted file inside it.
var ErrEmbedded = errors.New("this is YAML that holds other files, as a Kubernetes ConfigMap does; " +
	"save the text of the one that lists the servers by itself, and give that")

// otherKinds are files that name servers, but that no reader takes. Each has a line like its sign.
var otherKinds = []struct {
	sign    *regexp.Regexp
	refusal error
}{
	{regexp.MustCompile(`^\s*(?:"?kind"?:\s*"?(?:ConfigMap|Secret)\b|\S*(?:\.|conf)\S*:\s+[|>][-+]?\s*$)`),
		ErrEmbedded},
	{regexp.MustCompile(`^\s*[^\s=]+\s(?:.*\s)?ansible_\w+=`),
		errors.New("this is an Ansible inventory, which does not say what the client hashes; " +
			"write the servers as the client has them, one on each line, without groups or variables")},
	{regexp.MustCompile(`^\s*[\da-f]+ \S*:\d\S* (?:myself,)?(?:master|slave)\b`),
		errors.New("this is the output of Redis's CLUSTER NODES; write each master's host:port on a line, " +
			"and give their slots in the same order, as in -strategy redis-cluster -set slots=0-8191,8192-16383")},
}

// OtherKind returns the position of a line that shows a file to be of a kind that is not read,
// and an error that says what to take from it. The error is nil if no line does.
func OtherKind(lines []string) (position int, refusal error) {
	for _, kind := range otherKinds {
		if i := slices.IndexFunc(lines, kind.sign.MatchString); i >= 0 {
			return i, kind.refusal
		}
	}
	return 0, nil
}

func (f *file) otherKindError(lines []line) error {
	if i, refusal := OtherKind(texts(lines)); refusal != nil {
		return f.errorAt(lines[i], refusal)
	}
	return nil
}
