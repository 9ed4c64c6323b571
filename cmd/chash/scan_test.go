package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// memcached starts a stand-in on loopback that gives the same dump to all, and returns its address.
func memcached(t *testing.T, dump string) string {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	replies := map[string]string{"version": "VERSION 1.6.38\r\n", "lru_crawler metadump all": dump}
	var wg sync.WaitGroup
	t.Cleanup(func() {
		testkit.Must(t, l.Close())
		wg.Wait()
	})
	wg.Go(func() {
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			for requests := bufio.NewScanner(conn); requests.Scan(); {
				_, _ = io.WriteString(conn, replies[requests.Text()]) // the client may have had enough
			}
			_ = conn.Close()
		}
	})
	return l.Addr().String()
}

func dumpLine(key string) string { return "key=" + url.QueryEscape(key) + " exp=-1 la=1\n" }

// The scan must go to the addresses, and report the aliases.
func TestScanGoesOnWithoutServersThatFail(t *testing.T) {
	workspace(t)
	const pool = "p:\n  listen: l\n  hash: md5\n  servers: ['%s:1 a', '%s:1 b', '%s:1 c']"
	write := func(a, b, c string) { testkit.Must(t, os.WriteFile("pool", fmt.Appendf(nil, pool, a, b, c), 0o600)) }
	write("x:1", "x:2", "x:3")
	dumps, held := make(map[string]string), make(map[string]int)
	for line := range strings.Lines(succeed(t, strings.Join(testkit.Keys(150), "\n"), "locate -config pool")) {
		key, node, _ := strings.Cut(strings.TrimSpace(line), "\t")
		dumps[node] += dumpLine(key)
		held[node]++
	}
	write(memcached(t, "ERROR metadump not allowed\r\n"), memcached(t, dumps["b"]+"SERVER_ERROR out of memory\r\n"),
		memcached(t, dumps["c"]+"END\r\n"))

	stdout, stderr, status := execute("", "detect -scan -config pool")
	mentions(t, stdout, fmt.Sprintf("all %d pairs", held["b"]+held["c"]), "were decoded", "explain 100.00%")
	mentions(t, stderr, "cannot scan a: dumps are not allowed", fmt.Sprintf("using only %d keys of b: ", held["b"]))
	if status != 0 || strings.Count(stderr, "warning: ") != 2 {
		t.Errorf("status %d, %s", status, stderr)
	}
}

// There are more servers than are scanned at once.
func TestScanTakesAnEqualShareFromEachServer(t *testing.T) {
	const servers, share = 40, 4000 / 40
	var p placement
	for range servers {
		p.nodes = append(p.nodes, chash.Node{Name: memcached(t, strings.Repeat(dumpLine("k"), share+1)+"END\r\n")})
	}
	o, err := newObserver(newConsole(nil, io.Discard, io.Discard), p)
	testkit.Must(t, err)
	got := make(map[string]int)
	for _, node := range o.watch(&detectCommand{scan: true, timeout: time.Minute}) {
		got[node]++
	}
	for _, n := range p.nodes {
		if got[n.Name] != share {
			t.Errorf("%s gave %d keys, want %d; %v", n.Name, got[n.Name], share, o.err)
		}
	}
}

func TestAScanThatFindsNoKeysFails(t *testing.T) {
	workspace(t)
	for _, c := range []struct{ dump, flags, warning string }{
		{"END\r\n", "", ""},
		{"", "-timeout 20ms", "cannot scan"}, // time may run out in the dial, or after it
	} {
		testkit.Must(t, os.WriteFile("nodes", []byte(memcached(t, c.dump)), 0o600))
		stdout, stderr, status := execute("", "detect -scan -nodes nodes "+c.flags)
		mentions(t, stderr, c.warning, "no keys came from any server")
		if status != 1 || stdout != "" || strings.Contains(stderr, "warning") != (c.warning != "") {
			t.Errorf("%+v: status %d, %s%s", c, status, stdout, stderr)
		}
	}
}

func TestANodeWithoutAPortIsOnMemcachedsOwn(t *testing.T) {
	for name, want := range map[string]string{
		"a": "a:11211", "a:1": "a:1", "[::1]": "[::1]:11211", "[::1]:1": "[::1]:1", "/a.sock": "/a.sock",
	} {
		if got := withPort(name); got != want {
			t.Errorf("%s is at %s, want %s", name, got, want)
		}
	}
}
