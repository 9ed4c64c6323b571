package interop

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// command runs chash with some lines for its input, and returns its output.
func command(t *testing.T, input []string, args ...string) string {
	t.Helper()
	out, _ := commandWithWarnings(t, input, args...)
	return out
}

func commandWithWarnings(t *testing.T, input []string, args ...string) (output, warnings string) {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "go", append([]string{"run", "./cmd/chash"}, args...)...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = "..", strings.NewReader(strings.Join(input, "\n")), &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", cmd, err, out, &stderr)
	}
	return string(out), stderr.String()
}

// saved returns the path of a new file that holds text.
func saved(t *testing.T, text string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "file")
	testkit.Must(t, os.WriteFile(file, []byte(text), 0o600))
	return file
}

func TestScanningAFleetThatPHPFilled(t *testing.T) {
	for _, c := range []struct {
		extension, mode string
		want, prefix    string
		shuffled        bool
	}{
		{"memcached", "ketama", "compat.Libmemcached{Mode: compat.ModeKetama}", "", false},
		{"memcached", "prefixed", "compat.Libmemcached{Mode: compat.ModeKetama}", "app_", false},
		{"memcached", "modula", "compat.Libmemcached{}", "", true},
		{"memcache", "consistent", "compat.PHPMemcache{}", "", false},
	} {
		t.Run(c.extension+" "+c.mode, func(t *testing.T) {
			_, addresses := startFleet(t, 4)
			slices.Sort(addresses)
			slices.Reverse(addresses) // so that no client that sorts them can fit as well
			client, keys := php(c.extension, c.mode)(t, chash.Nodes(addresses...)), keysFor("a%41+")
			client.write(t, keys)

			listed, order := addresses, []string(nil)
			if c.shuffled {
				listed, order = []string{addresses[2], addresses[0], addresses[3], addresses[1]}, addresses
			}
			var d fleet.Detection
			out := command(t, nil, "detect", "-json", "-scan", "-nodes", saved(t, strings.Join(listed, ",")))
			testkit.Must(t, json.Unmarshal([]byte(out), &d))

			fits := func(m fleet.Match) bool {
				return m.Proven && m.Agreed == d.Checked && m.Prefix == c.prefix && slices.Equal(m.Order, order) &&
					slices.ContainsFunc(m.Candidates, func(found fleet.Candidate) bool { return found.Go == c.want })
			}
			if !slices.ContainsFunc(d.Matches, fits) || d.Pairs < 1000 || d.Pairs > 4000 {
				t.Errorf("want %s, from a few thousand keys, and got %.2000s", c.want, fmt.Sprintf("%+v", d))
			}
			if hits := client.hits(t, keys); hits != len(keys) {
				t.Errorf("after the scan, %d of %d keys are found", hits, len(keys))
			}
		})
	}
}
