package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

const inZones = " -replicas 3 -zone ^db-(.)"

// zonedWorkspace adds the lists six and nine, with two and three nodes in each of three zones.
func zonedWorkspace(t *testing.T) (six []string) {
	workspace(t)
	nine := strings.Fields("db-a1 db-b1 db-c1 db-a2 db-b2 db-c2 db-a3 db-b3 db-c3")
	testkit.Must(t, os.WriteFile("six", []byte(strings.Join(nine[:6], "\n")), 0o600))
	testkit.Must(t, os.WriteFile("nine", []byte(strings.Join(nine, "\n")), 0o600))
	return nine[:6]
}

// fieldsByKey returns the nodes on each key's line.
func fieldsByKey(text string) map[string][]string {
	nodes := make(map[string][]string)
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		nodes[fields[0]] = fields[1:]
	}
	return nodes
}

func TestLocateInZones(t *testing.T) {
	names, keys := zonedWorkspace(t), testkit.Keys(100)
	l := testkit.New(t, chash.Zoned(chash.Ring{}, func(name string) string { return name[3:4] }), chash.Nodes(names...))
	var want strings.Builder
	for _, key := range keys {
		rank := l.Rank(nil, key, 3)
		fmt.Fprintf(&want, "app:%s\t%s\t%s\t%s\n", key, names[rank[0]], names[rank[1]], names[rank[2]])
	}
	got := succeed(t, "app:"+strings.Join(keys, "\napp:"), "locate -strategy ring -nodes six -trim-prefix app:"+inZones)
	if got != want.String() {
		t.Errorf("got %.200s, want %.200s", got, &want)
	}

	// In this file c1 is alone in its zone, so it has one of any two copies.
	got = succeed(t, strings.Join(keys, "\n"), "locate -config haproxy.cfg -replicas 2 -zone ^(c1|c)")
	if strings.Count(got, "\tc1") != len(keys) {
		t.Errorf("got %.200s", got)
	}
}

// A store that follows the list must end up with each key where locate looks for it.
func TestTheMovesOfCopiesMakeTheNewPlacement(t *testing.T) {
	zonedWorkspace(t)
	keys := strings.Join(testkit.Keys(300), "\n")
	for _, c := range []struct{ from, to, flags string }{
		{"six", "nine", " -replicas 3"}, {"nine", "six", " -replicas 2"},
		{"six", "nine", inZones}, {"nine", "six", inZones},
	} {
		flags := " -strategy rendezvous" + c.flags
		store := fieldsByKey(succeed(t, keys, "locate -nodes "+c.from+flags))
		plan := "plan -keys - -nodes " + c.from + " -to " + c.to + flags
		flows, moved := make(map[[2]string]int), 0
		for line := range strings.Lines(succeed(t, keys, plan+" -moves")) {
			fields := strings.Fields(line)
			key, from, to := fields[0], fields[1], fields[2]
			i := slices.Index(store[key], from)
			if i < 0 || slices.Contains(store[key], to) || c.flags == inZones && from[3] != to[3] {
				t.Fatalf("%s: the key is on %v, but got %s", plan, store[key], line)
			}
			store[key][i] = to
			flows[[2]string{from, to}]++
			moved++
		}
		for key, want := range fieldsByKey(succeed(t, keys, "locate -nodes "+c.to+flags)) {
			if !slices.Equal(slices.Sorted(slices.Values(store[key])), slices.Sorted(slices.Values(want))) {
				t.Fatalf("%s: %s ends on %v, want %v", plan, key, store[key], want)
			}
		}

		r := decode[planReport](t, succeed(t, keys, plan+" -json"))
		if r.Keys != 300 || r.Copies != 300*r.Replicas || r.Moved != moved || len(r.Flows) != len(flows) ||
			math.Abs(r.Least-1.0/3) > 1e-9 {
			t.Errorf("%s: %d copies move, but got %+v", plan, moved, r)
		}
		for _, f := range r.Flows {
			if want := flows[[2]string{f.From, f.To}]; f.Keys != want {
				t.Errorf("%s: got %+v, want %d", plan, f, want)
			}
		}
	}
}

func TestPlanOfCopiesAsText(t *testing.T) {
	zonedWorkspace(t)
	mentions(t, succeed(t, "", "plan -strategy ring -nodes six -to nine -sample 1000"+inZones),
		"of the 3,000 copies of 1,000 generated keys", "33.33% is the least", "3 zones: a, b, c.")

	const plan = "plan -strategy ring -nodes 2 -to 3 -keys keys"
	for _, flags := range []string{"", " -json", " -moves", " -moves -json"} {
		if got, want := succeed(t, "", plan+flags+" -replicas 1"), succeed(t, "", plan+flags); got != want ||
			strings.Contains(got, "copies") || strings.Contains(got, "holders") {
			t.Errorf("one copy gives %s, and owners give %s", got, want)
		}
	}
}

func TestPlanWithTooFewNodesForTheCopies(t *testing.T) {
	workspace(t)
	const grow = "plan -strategy ring -nodes 1 -to 2 -keys keys -replicas 2"
	for args, c := range map[string]struct{ stdout, stderr string }{
		grow: {"50.00% of the copies move: 3 of the 6 copies of 3 keys from keys. 50.00% is the least",
			"warning: before the change, a key can have only 1 of its 2 copies, as there are no more nodes"},
		grow + " -zone (.)":    {"b 0.00% 50.00% 0.00% 50.00%", ""},
		grow + " -moves":       {"x a b y a b z a b", "before the change"},
		grow + " -moves -json": {`{"key":"x","from":"a","to":"b","holders":["a"]}`, ""},

		"plan -strategy ring -nodes 2 -to 1 -keys keys -replicas 2":       {"0 of the 3 copies", "after the change"},
		"plan -strategy gomemcache -nodes 2 -to 3 -keys keys -replicas 2": {"of the 3 copies", "the client names no"},
	} {
		stdout, stderr, status := execute("", args)
		mentions(t, stdout, c.stdout)
		mentions(t, stderr, c.stderr)
		if status != 0 {
			t.Errorf("%s: status %d", args, status)
		}
	}
}
