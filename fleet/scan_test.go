package fleet_test

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

const (
	askVersion, askDump = "version\r\n", "lru_crawler metadump all\r\n"
	dumpedItem          = "key=a%3A1 exp=-1 la=1\n"
)

// A standIn is a memcached that answers each request for a dump with the next of its dumps.
type standIn struct {
	version string
	dumps   []string

	asked    string
	cutShort bool // the client hung up during a dump
}

// scan asks the server for three keys. When it returns, the server has stopped.
func (s *standIn) scan(t *testing.T, timeout time.Duration) ([]string, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Must(t, err)
	var wg sync.WaitGroup
	defer wg.Wait()
	defer func() { testkit.Must(t, l.Close()) }()
	wg.Go(func() {
		for conn, err := l.Accept(); err == nil; conn, err = l.Accept() {
			s.serve(conn.(*net.TCPConn))
		}
	})
	ctx, cancel := context.WithTimeout(t.Context(), timeout)
	defer cancel()
	return fleet.ScanMemcached(ctx, l.Addr(), 3)
}

func (s *standIn) serve(conn *net.TCPConn) {
	defer func() { _ = conn.Close() }()
	_ = conn.SetWriteBuffer(1 << 16) // so that a long dump waits for its reader
	for requests := bufio.NewReader(conn); ; {
		request, err := requests.ReadString('\n')
		s.asked += request
		reply := s.version + "\r\n"
		if request == askDump && len(s.dumps) > 0 {
			reply, s.dumps = s.dumps[0], s.dumps[1:]
		}
		if err != nil {
			return
		}
		_, err = io.WriteString(conn, reply)
		s.cutShort = s.cutShort || err != nil
	}
}

func TestScanAsksForNoDumpUnlessThatIsSafe(t *testing.T) {
	for version, mention := range map[string]string{
		"VERSION 1.4.31":               "memcached 1.4.31 is too old: before 1.4.34",
		"VERSION 1.4.33":               "too old",
		"VERSION 1.4.4-14-g9c660c0":    "too old",
		"VERSION 1.4.25 Ubuntu":        "too old",
		"VERSION 1.2.99":               "too old",
		"VERSION UNKNOWN":              `"VERSION UNKNOWN"`,
		"VERSION mcrouter 41.0.0":      "proxy",
		"CLIENT_ERROR unauthenticated": "login",
		"-ERR \x1b[2J":                 `"-ERR \x1b[2J"`,
		strings.Repeat("1", 5000):      "more than 4096 bytes",
	} {
		s := standIn{version: version, dumps: []string{dumpedItem + "END\r\n"}}
		keys, err := s.scan(t, time.Minute)
		if s.asked != askVersion || keys != nil || !strings.Contains(fmt.Sprint(err), mention) {
			t.Errorf("%.40q was sent %q: got %q, %v", version, s.asked, keys, err)
		}
	}
}

func TestScanMemcached(t *testing.T) {
	const item, busy = dumpedItem, "BUSY currently processing crawler request\r\n"
	var wg sync.WaitGroup // some of the cases wait
	defer wg.Wait()
	for _, c := range []struct {
		version string
		dumps   []string
		keys    int
		mention string
	}{
		{"1.5.4", []string{item + "END\r\n"}, 1, "<nil>"},
		{"1.6.43", []string{busy, busy, "OK\r\n" + item + "END\r\n"}, 1, "<nil>"},
		{"1.6.43", []string{"OK\r\nEND\r\n"}, 0, "<nil>"},
		{"1.5.22 (Ubuntu)", []string{"NOTSTARTED no items to crawl\r\n"}, 0, "<nil>"},
		{"1.10.0", []string{strings.Repeat(item, 9)}, 3, "<nil>"},
		{"1.4.34", []string{strings.Repeat(item, 9)}, 3, "<nil>"},
		{"1.4.34", []string{item + item}, 2, "<nil>"},
		{"1.5.3", []string{item}, 1, "<nil>"},
		{"1.5.3", []string{item + "key=a"}, 1, "deadline exceeded"},
		{"1.5.4", []string{item}, 1, "deadline exceeded"},
		{"1.6.18", []string{"ERROR metadump not allowed\r\n"}, 0, "-X (--disable-dumping) has switched them off"},
		{"1.4.39", []string{"CLIENT_ERROR lru crawler disabled\r\n"}, 0, "start it with -o lru_crawler"},
		{"1.6.18", []string{item + strings.Repeat("k", 5000)}, 1, "more than 4096 bytes"},
		{"1.6.18", slices.Repeat([]string{busy}, 9), 0, "busy"},
	} {
		wg.Go(func() {
			timeout := time.Minute
			if c.mention == "busy" || c.mention == "deadline exceeded" {
				timeout = 800 * time.Millisecond
			}
			s := standIn{version: "VERSION " + c.version, dumps: c.dumps}
			keys, err := s.scan(t, timeout)
			if !slices.Equal(keys, slices.Repeat([]string{"a:1"}, c.keys)) ||
				!strings.Contains(fmt.Sprint(err), c.mention) {
				t.Errorf("%s with %.80q: got %q, %v", c.version, c.dumps, keys, err)
			}
			if other := strings.ReplaceAll(s.asked, askVersion+askDump, ""); other != "" && other != askVersion {
				t.Errorf("%s was sent %q", c.version, s.asked)
			}
		})
	}
}

func TestScanLetsAFragileServerFinish(t *testing.T) {
	item := "key=a exp=-1 pad=" + strings.Repeat("x", 4000) + "\n"
	for _, c := range []struct {
		version  string
		mebibyte int
		cutShort bool
	}{{"1.6.25", 8, false}, {"1.6.26", 8, true}, {"1.6.25", 56, true}} {
		dump := strings.Repeat(item, c.mebibyte<<20/len(item))
		s := standIn{version: "VERSION " + c.version, dumps: []string{dump + "END\r\n"}}
		if keys, err := s.scan(t, time.Minute); len(keys) != 3 || err != nil || s.cutShort != c.cutShort {
			t.Errorf("%+v: got %q, %v; cut short: %t", c, keys, err, s.cutShort)
		}
	}
}
