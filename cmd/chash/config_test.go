package main

import (
	"os"
	"testing"

	"github.com/chash/chash/internal/testkit"
)

func TestConfigTakesTheOnlyPoolThatHashes(t *testing.T) {
	t.Chdir(t.TempDir())
	testkit.Must(t, os.WriteFile("two.cfg", []byte(`backend pages
	balance uri
	server s1 one.test:80
	server s2 two.test:80 "$ROLE"
	server s3 three.test:80
backend other
	balance roundrobin
	server s9 nine.test:80
`), 0o600))

	stdout, stderr, status := execute("", "locate -config two.cfg /a.png /a.png?v=2")
	if want := "/a.png\ts1\n/a.png?v=2\ts1\n"; stdout != want || status != 0 { // as HAProxy 2.6.12 picks
		t.Errorf("got %q and status %d, want %q", stdout, status, want)
	}
	mentions(t, stderr, `warning: two.cfg:4: "$ROLE"`)

	if _, stderr, status = execute("", "locate -config two.cfg -pool other k"); status != 1 {
		t.Errorf("a pool that does not hash gives status %d", status)
	}
	mentions(t, stderr, `two.cfg:7: cannot follow "balance roundrobin"`)
}
