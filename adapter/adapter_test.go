package adapter_test

import (
	"errors"
	"fmt"
	"log"
	"math"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter"
	"github.com/chash/chash/internal/testkit"
)

func TestAddresses(t *testing.T) {
	for name, want := range map[string]string{
		"10.0.0.1:11211":            "tcp 10.0.0.1:11211",
		"cache:1":                   "tcp cache:1",
		"  cache:1":                 "tcp cache:1",
		"[::1]:11211":               "tcp [::1]:11211",
		"/10.0.0.1:11211":           "tcp 10.0.0.1:11211",
		"cache/10.0.0.1:11211":      "tcp 10.0.0.1:11211",
		"cache/[0:0:0:0:0:0:0:1]:1": "tcp [0:0:0:0:0:0:0:1]:1",
		"/0:0:0:0:0:0:0:1:1":        "tcp [0:0:0:0:0:0:0:1]:1",
		"cache/<unresolved>:1":      "tcp cache:1",
		"/run/mc.sock":              "unix /run/mc.sock",
		"/run/mc.sock:0":            "unix /run/mc.sock",
		"./mc.sock":                 "unix ./mc.sock",
		"../mc.sock":                "unix ../mc.sock",
		"unix:/mc":                  "unix /mc",
		"unix:///mc":                "unix /mc",
		"unix:///mc:0":              "unix /mc",

		"/10.0.0.1": "", "/10.0.0.1:70000": "", "alias": "", "::1": "", ":1": "", "cache:": "",
		"cache:1:2": "", "cache:70000": "", "cache/10.0.0:1": "", "unix:": "", "unix://:0": "",
	} {
		servers, err := adapter.Servers(chash.Nodes(name), nil)
		got := ""
		if err == nil {
			got = servers[0].Value.Network() + " " + servers[0].Value.String()
		}
		if got != want || (want == "") != errors.Is(err, chash.ErrInvalidName) {
			t.Errorf("%q: got %q, %v; want %q", name, got, err, want)
		}
	}
	if _, err := adapter.NewSelector(chash.Ring{}, chash.Nodes("a:1"),
		map[string]string{"b": "b:1"}); !errors.Is(err, chash.ErrUnknownNode) {
		t.Errorf("an address without a node: %v", err)
	}
	if _, err := adapter.NewSelector(chash.Ring{}, chash.Nodes("a:1", "a:1"), nil); !errors.Is(err,
		chash.ErrDuplicateName) {
		t.Errorf("a node twice: %v", err)
	}
}

func TestSelector(t *testing.T) {
	nodes, addresses := chash.Nodes("a", "b"), map[string]string{"a": "10.0.0.1:1", "b": "/b.sock"}
	sel, err := adapter.NewSelector(chash.Ring{}, nodes, addresses)
	testkit.Must(t, err)
	l, seen := testkit.New(t, chash.Ring{}, nodes), make(map[net.Addr]bool)
	for _, key := range testkit.Keys(50) {
		addr, err := sel.PickServer(key)
		seen[addr] = true
		if err != nil || addr.String() != addresses[l.Locate(key)] {
			t.Fatalf("key %q: %v, %v", key, addr, err)
		}
		servers, err := adapter.Servers(nodes, addresses)
		testkit.Must(t, errors.Join(err, sel.Replace(servers...)))
	}
	if len(seen) != 2 {
		t.Errorf("two servers gave the values %v", seen)
	}
	testkit.NoAllocs(t, "PickServer", func() { _, _ = sel.PickServer("k") })

	var visited []string
	testkit.Must(t, sel.Each(func(a net.Addr) error { visited = append(visited, a.String()); return nil }))
	if got := strings.Join(visited, " "); got != "10.0.0.1:1 /b.sock" {
		t.Errorf("Each visits %s", got)
	}
	testkit.Must(t, sel.MarkDown("a"))
	if err := sel.Each(func(a net.Addr) error { return errors.New(a.String()) }); err == nil ||
		err.Error() != "/b.sock" {
		t.Errorf("Each starts at %v", err)
	}
	testkit.Must(t, sel.MarkDown("b"))
	if _, err := sel.PickServer("k"); !errors.Is(err, chash.ErrNoNodes) || !errors.Is(sel.Each(nil), chash.ErrNoNodes) {
		t.Errorf("with all down: %v", err)
	}
	testkit.Must(t, sel.Add(chash.Member[net.Addr]{Name: "c"}))
	if _, err := sel.PickServer("k"); !errors.Is(err, chash.ErrInvalidName) ||
		!errors.Is(sel.Each(nil), chash.ErrInvalidName) {
		t.Errorf("without an address: %v", err)
	}
}

func TestRedisRing(t *testing.T) {
	r, shards := adapter.RedisRing{Strategy: chash.Jump{}, Weights: map[string]int{"b": 3}}, []string{"c", "a", "b"}
	got, want := r.New(shards), testkit.New(t, chash.Jump{},
		[]chash.Node{{Name: "a"}, {Name: "b", Weight: 3}, {Name: "c"}})
	for _, key := range testkit.Keys(100) {
		if got.Get(key) != want.Locate(key) || shards[0] != "c" {
			t.Fatalf("key %q goes to %s of %v", key, got.Get(key), shards)
		}
	}
}

func TestRedisRingLogsOnlyFaults(t *testing.T) {
	defer log.SetOutput(log.Writer())
	r := adapter.RedisRing{Weights: map[string]int{"heavy": 2, "zero": 0}}
	for shard, faulty := range map[string]bool{"": false, "plain": false, "heavy": false, "zero": true} {
		var logged strings.Builder
		log.SetOutput(&logged)
		got := r.New(strings.Fields(shard)).Get("k")
		if got != shard || strings.Contains(logged.String(), "go-redis Ring: ") != faulty {
			t.Errorf("shards [%s]: got %q, and the log has %q", shard, got, &logged)
		}
	}
}

// With 11 shards, a key stays only if it was in the first two and does not go to the
// eleventh, or was in the tenth and does: 2/10 × 10/11 + 1/10 × 1/11, or 19%.
func TestRedisRingSortsNumbersAsText(t *testing.T) {
	r, keys := adapter.RedisRing{Strategy: chash.Jump{}}, testkit.Keys(20_000)
	for format, want := range map[string]float64{"shard%d": 0.81, "shard%02d": 0.09} {
		var shards []string
		for i := range 11 {
			shards = append(shards, fmt.Sprintf(format, i))
		}
		before, after, moved := r.New(shards[:10]), r.New(shards), 0.0
		for _, key := range keys {
			if before.Get(key) != after.Get(key) {
				moved += 1 / float64(len(keys))
			}
		}
		if math.Abs(moved-want) > 0.01 {
			t.Errorf("%s: %.3f of the keys move, want %.2f", format, moved, want)
		}
	}
}

func TestRedisRingReportsBadWeightsOutsideTheRingsLock(t *testing.T) {
	for weight, want := range map[int]string{-1: "", 0: "a"} {
		var ring sync.Mutex // stands for the lock that go-redis holds
		reported := make(chan error, 1)
		r := adapter.RedisRing{Weights: map[string]int{"a": weight}, OnError: func(err error) {
			ring.Lock()
			defer ring.Unlock()
			reported <- err
		}}
		ring.Lock()
		shard := r.New([]string{"a"}).Get("k")
		ring.Unlock()
		select {
		case err := <-reported:
			if shard != want || !errors.Is(err, chash.ErrInvalidWeight) || !strings.Contains(err.Error(), `"a"`) {
				t.Errorf("weight %d: shard %q, %v", weight, shard, err)
			}
		case <-time.After(10 * time.Second):
			t.Errorf("weight %d is not reported", weight)
		}
	}
}
