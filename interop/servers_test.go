package interop

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chash/chash/internal/testkit"
)

// need ends the test unless what a Debian package installs is present.
func need(t *testing.T, present bool, debianPackage string) {
	t.Helper()
	switch {
	case present:
	case os.Getenv("CI") == "true":
		t.Fatalf("needs the Debian package %s", debianPackage)
	default:
		t.Skipf("needs the Debian package %s", debianPackage)
	}
}

func program(t *testing.T, name, debianPackage string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		path, err = exec.LookPath(filepath.Join("/usr/sbin", name))
	}
	need(t, err == nil, debianPackage)
	return path
}

// release returns the address of a new listener and closes it, or "" if listening failed.
func release(l net.Listener, err error) string {
	if err != nil {
		return ""
	}
	defer func() { _ = l.Close() }()
	return l.Addr().String()
}

func anyPort(t *testing.T) string {
	t.Helper()
	l, err := testkit.Listen("127.0.0.1")
	testkit.Must(t, err)
	return release(l, nil)
}

type server struct {
	address string
	kill    func()
}

// start runs a server until it is killed or the test ends.
func start(t *testing.T, address, path string, args ...string) server {
	t.Helper()
	network := "tcp"
	if strings.HasPrefix(address, "/") {
		network = "unix"
	}
	if release(net.Listen(network, address)) == "" {
		t.Fatalf("%s is taken, so another server would answer in the place of %s", address, path)
	}

	var output bytes.Buffer
	cmd := exec.Command(path, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = t.TempDir(), &output, &output
	testkit.Must(t, cmd.Start())
	kill := sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	t.Cleanup(kill)

	for range 1000 {
		if conn, err := net.DialTimeout(network, address, time.Second); err == nil {
			_ = conn.Close()
			return server{address, kill}
		}
		time.Sleep(10 * time.Millisecond)
	}
	kill()
	t.Fatalf("%s does not listen on %s: %s", path, address, &output)
	return server{}
}

func startMemcached(t *testing.T, address string) server {
	t.Helper()
	args := []string{"-s", address}
	if host, port, err := net.SplitHostPort(address); err == nil {
		args = []string{"-l", host, "-p", port}
	}
	if os.Geteuid() == 0 {
		args = append(args, "-u", "root")
	}
	return start(t, address, program(t, "memcached", "memcached"), append(args, "-t", "1", "-U", "0")...)
}

// startFleet starts n memcached servers. Some clients treat port 11211 apart,
// so every second server gets it, if the system has more loopback addresses.
func startFleet(t *testing.T, n int) (servers []server, addresses []string) {
	t.Helper()
	for i := range n {
		address := anyPort(t)
		if i%2 == 0 {
			usual := fmt.Sprintf("127.77.%d.%d:11211", rand.IntN(250), 1+rand.IntN(250))
			if release(net.Listen("tcp", usual)) != "" {
				address = usual
			}
		}
		servers, addresses = append(servers, startMemcached(t, address)), append(addresses, address)
	}
	return servers, addresses
}
