package main

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/chash/chash/fleet"
	"github.com/chash/chash/internal/testkit"
)

// warns runs a command that must succeed with one warning, which has the given text, or with none if that is empty.
func warns(t *testing.T, stdin, args, want string) (stdout string) {
	t.Helper()
	stdout, stderr, status := execute(stdin, args)
	if status != 0 || !strings.Contains(stderr, want) || strings.Count(stderr, "\n") != min(len(want), 1) {
		t.Errorf("chash %s: status %d and %q; want the warning %q", args, status, stderr, want)
	}
	return stdout
}

func writeFiles(t *testing.T, files map[string]string) {
	for name, text := range files {
		testkit.Must(t, os.WriteFile(name, []byte(text), 0o600))
	}
}

func TestNumberedNodesOutOfOrder(t *testing.T) {
	workspace(t)
	writeFiles(t, map[string]string{
		"twelve": "0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n11", "gap": "0\n1\n3", "falling": "2\n1\n0",
		"sorted": "c1.test:1\nc10.test:1\nc2.test:1", "chosen": "c3\nc1\nc2",
		"named": "t2-0\nt2-1\nt2-2", "mixed": "t2-0\nt2-2\nt2-1",
		"stems": "a1\nb0", "bare": "t\nt0", "numbers-and-names": "2\n1\nspare",
		"numbered.conf": "upstream u { hash $k; server c1; server c10; server c2; }",
	})
	const kafka = "locate -strategy kafka -nodes "
	if got := warns(t, "b\nfoobar", kafka+"twelve", ""); got != "b\t8\nfoobar\t6\n" { // as the Java client has them
		t.Errorf("got %q", got)
	}
	warns(t, "b", kafka+"partitions-heading.txt", `partitions-heading.txt:1: "partition" is read as a server`)
	warns(t, "b", kafka+"partitions-sorted.txt", `partitions-sorted.txt:3: "10" is in the place of partition 2`)
	warns(t, "b", kafka+"gap", `gap:3: "3" is in the place of partition 2`)
	warns(t, "b", kafka+"mixed", `mixed:2: "t2-2" is in the place of partition 1`)
	warns(t, "b", kafka+"named", "")
	warns(t, "b", kafka+"stems", "")
	warns(t, "b", kafka+"bare", "")
	warns(t, "b", "locate -config numbered.conf", "") // the proxy has this order too
	warns(t, "b", "locate -strategy jump -nodes numbers-and-names", "")

	for file, want := range map[string]string{
		"partitions-sorted.txt": `partitions-sorted.txt:5: "2" comes after "11"`,
		"falling":               `falling:2: "1" comes after "2"`,
		"sorted":                `sorted:3: "c2.test:1" comes after "c10.test:1"`,
		"gap":                   "",
		"chosen":                "",
	} {
		clients := []string{"gomemcache", "jedis", "jedis -set named=true", "twemproxy"}
		for _, strategy := range append(fleet.Strategies(), clients...) {
			args := "locate -nodes " + file + " -strategy " + strategy
			switch strategy {
			case "modulo", "jump", "jumpback", "gomemcache", "jedis":
				warns(t, "k", args, want)
			default:
				warns(t, "k", args, "")
			}
		}
	}
}

func TestAKeyThatLacksTheParameter(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, map[string]string{"cfg": "backend b\n balance url_param room\n server a x\n server b y"})
	const want = `cfg:2: the key "/a?x=1" lacks what "url_param room" takes from it`
	warns(t, "", "locate -config cfg /a?room=1 7", "")
	warns(t, "", "locate -config cfg /a?room=1 /a?x=1 /b", want)
	warns(t, "/a?x=1\n/b", "locate -config cfg", want)
}

func TestPairsThatAreRefused(t *testing.T) {
	workspace(t)
	_, stderr, _ := execute(readFile(t, "pairs-cr.tsv"), "detect -nodes pairs-nodes.txt")
	mentions(t, stderr, "stdin:1: the lines end in a carriage return alone")
}

func TestRedisSlots(t *testing.T) {
	workspace(t)
	const (
		plan    = "plan -sample 10000 -strategy redis-cluster -nodes 2 -to 3"
		compare = "compare -sample 10000 -nodes 3 -strategy redis-cluster"
		slots   = " -set slots=0-5460,5461-10922,10923-16383"
	)
	warns(t, "", plan, "3: without slots, redis-cluster is a cluster as just created")
	mentions(t, warns(t, "", compare, "two fresh clusters"), "% 25.00% 33.33%") // the ideal join and leave
	warns(t, "", plan+" -set slots=0-99,100-16383 -to-strategy redis-cluster", "two fresh clusters")
	warns(t, "", "plan -sample 9 -strategy redis-cluster -nodes 2 -to 2", "")
	warns(t, "", "plan -sample 9 -strategy ring -nodes 2 -to 3 -to-strategy redis-cluster", "")
	warns(t, "", "plan -sample 9 -strategy redis-cluster -nodes 2 -to heavy -to-strategy ring", "")
	moved := decode[fleet.Plan](t, warns(t, "", plan+" -json -to-set slots=0-5460,10923-16383,5461-10922", ""))
	if moved.Needless != 0 || math.Abs(moved.Share-1.0/3) > 0.02 {
		t.Errorf("a third of the slots go to the new master, and the plan is %+v", moved)
	}

	rows := decode[[]map[string]json.RawMessage](t, warns(t, "", compare+slots+" -json", ""))
	balance := decode[fleet.Balance](t, string(rows[0]["balance"]))
	if balance.Keys != 10000 || balance.PeakToAverage > 1.05 || rows[0]["join"] != nil || rows[0]["leave"] != nil {
		t.Errorf("want an even balance, and no join or leave: %s", rows[0])
	}
	text := warns(t, "", compare+slots+" -strategy jump", "")
	mentions(t, text, "% - - ")
	mentions(t, text, "% 25.00% 33.33%") // the ideal, from the second row
}

func TestPlanAndCompareDoubtToo(t *testing.T) {
	workspace(t)
	writeFiles(t, map[string]string{"cfg": "backend b\n balance url_param room\n server a x\n server b y"})
	warns(t, "/a", "plan -config cfg -to-config cfg -keys -", "cfg:2: the key")
	warns(t, "/a", "plan -strategy ring -nodes 2 -to-config cfg -keys -", "cfg:2: the key")
	warns(t, "/a", "compare -config cfg -keys -", "cfg:2: the key")
	for _, args := range []string{"locate", "plan -to-config cfg", "compare"} { // what is hashed is what counts
		warns(t, "/?room=1/a", args+" -config cfg -keys - -trim-prefix /?room=1", "cfg:2: the key")
	}
	for _, args := range []string{
		"-strategy jump -nodes 2 -to partitions-sorted.txt",
		"-strategy jump -nodes partitions-sorted.txt -to-set seed=1",
		"-strategy ring -nodes partitions-sorted.txt -to-strategy jump",
	} {
		warns(t, "", "plan -sample 9 "+args, "partitions-sorted.txt:5:")
	}
}

func TestClientsWithoutWeightsShareALine(t *testing.T) {
	workspace(t)
	stdout, _, _ := execute("k\ta\nk\tb", "detect -nodes heavy")
	if strings.Count(stdout, "invalid weight") != 1 || !strings.Contains(stdout, "beit, ") {
		t.Errorf("want one list of the clients that take no weights:\n%s", stdout)
	}
}
