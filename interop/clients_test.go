package interop

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/bradfitz/gomemcache/memcache"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

// A script is the command line of a client in testdata. It takes "set" or "get"
// and a list of servers, reads keys, and prints how many it stored or found.
type script struct {
	command []string
	servers string
}

func newScript(nodes []chash.Node, command ...string) script {
	var servers []string
	for _, n := range nodes {
		servers = append(servers, fmt.Sprintf("%s:%d", n.Name, n.Weight))
	}
	return script{command, strings.Join(servers, ",")}
}

func (s script) run(t *testing.T, verb string, keys []string) int {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, s.command[0], slices.Concat(s.command[1:], []string{verb, s.servers})...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(strings.Join(keys, "\n")), &stderr
	out, err := cmd.Output()
	n, badCount := strconv.Atoi(strings.TrimSpace(string(out)))
	if err != nil || badCount != nil {
		t.Fatalf("%v: %v\n%s%s", cmd, err, out, &stderr)
	}
	return n
}

func (s script) hits(t *testing.T, keys []string) int { return s.run(t, "get", keys) }

func (s script) write(t *testing.T, keys []string) {
	if n := s.run(t, "set", keys); n != len(keys) {
		t.Fatalf("stored %d of %d keys", n, len(keys))
	}
}

type starter func(t *testing.T, nodes []chash.Node) store

func phpWith(t *testing.T, extension string) (path string) {
	path = program(t, "php", "php-cli")
	need(t, exec.Command(path, "--ri", extension).Run() == nil, "php-"+extension)
	return path
}

func php(extension, mode string) starter {
	return func(t *testing.T, nodes []chash.Node) store {
		return newScript(nodes, phpWith(t, extension), "testdata/client.php", extension, mode)
	}
}

func perl(module, ketamaPoints string) starter {
	return func(t *testing.T, nodes []chash.Node) store {
		path := program(t, "perl", "perl")
		debianPackage := "lib" + strings.ToLower(strings.ReplaceAll(module, "::", "-")) + "-perl"
		need(t, exec.Command(path, "-M"+module, "-e", "1").Run() == nil, debianPackage)
		return newScript(nodes, path, "testdata/client.pl", module, ketamaPoints)
	}
}

func spymemcached(locator string) starter {
	return func(t *testing.T, nodes []chash.Node) store {
		const jar = "/usr/share/java/spymemcached.jar"
		_, err := os.Stat(jar)
		need(t, err == nil, "libspymemcached-java")
		program(t, "javac", "default-jdk-headless")
		return newScript(nodes, program(t, "java", "default-jdk-headless"), "-cp", jar, "testdata/Client.java", locator)
	}
}

func twemproxy(options ...string) starter {
	return func(t *testing.T, nodes []chash.Node) store {
		path, listen := program(t, "nutcracker", "nutcracker"), anyPort(t)
		config := "pool:\n  listen: " + listen + "\n  " + strings.Join(append(options, "servers:\n"), "\n  ")
		for _, n := range nodes {
			config += fmt.Sprintf("   - %s:%d\n", n.Name, n.Weight)
		}
		host, statsPort, _ := net.SplitHostPort(anyPort(t))
		start(t, listen, path, "-c", saved(t, config), "-a", host, "-s", statsPort)

		var proxy memcache.ServerList
		testkit.Must(t, proxy.SetServers(listen))
		return newGoStore(t, &proxy)
	}
}

func TestSharingAFleet(t *testing.T) {
	for _, c := range []struct {
		name     string
		start    starter
		profile  chash.Strategy
		weighted bool
	}{
		{"php-memcached modula", php("memcached", "modula"), compat.Libmemcached{}, false},
		{"php-memcached consistent", php("memcached", "consistent"),
			compat.Libmemcached{Mode: compat.ModeConsistent}, false},
		{"php-memcached ketama", php("memcached", "ketama"), compat.Libmemcached{Mode: compat.ModeKetama}, true},
		{"php-memcache consistent", php("memcache", "consistent"), compat.PHPMemcache{}, true},
		{"php-memcache standard", php("memcache", "standard"), compat.PHPMemcache{Mode: compat.ModeModulo}, true},
		{"perl-memcached", perl("Cache::Memcached", "0"), compat.PerlMemcached{}, true},
		{"perl-memcached-fast modulo", perl("Cache::Memcached::Fast", "0"), compat.PerlMemcachedFast{}, true},
		{"perl-memcached-fast ketama", perl("Cache::Memcached::Fast", "150"),
			compat.PerlMemcachedFast{KetamaPoints: 150}, true},
		{"spymemcached modulo", spymemcached("modulo"), compat.Spymemcached{}, false},
		{"spymemcached ketama", spymemcached("ketama"), compat.Spymemcached{Mode: compat.ModeKetama}, false},
		{"twemproxy ketama", twemproxy(), compat.Twemproxy{}, true},
		{"twemproxy jenkins", twemproxy("hash: jenkins"), compat.Twemproxy{Hash: compat.HashJenkins}, true},
		{
			"twemproxy modula", twemproxy("distribution: modula", "hash: md5", `hash_tag: "{}"`),
			compat.Twemproxy{Mode: compat.ModeModulo, Hash: compat.HashMD5, HashTag: "{}"}, true,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, addresses := startFleet(t, 5)
			nodes := chash.Nodes(addresses...)
			if c.weighted {
				nodes[1].Weight, nodes[2].Weight = 2, 3
			}
			theirs, ours := c.start(t, nodes), newGoStore(t, selector(t, c.profile, nodes, nil))
			checkSharing(t, theirs, ours, newGoStore(t, selector(t, chash.Ring{}, nodes, nil)), keysFor)
		})
	}
}

// checkSharing has each of two clients find what the other wrote, and a wrong one miss it.
func checkSharing(t *testing.T, theirs, ours, wrong store, keysFor func(prefix string) []string) {
	for direction, pair := range map[string][2]store{"in": {theirs, ours}, "out": {ours, theirs}} {
		keys := keysFor(direction)
		pair[0].write(t, keys)
		if hits := pair[1].hits(t, keys); hits != len(keys) {
			t.Errorf("%s: %d of %d keys are found", direction, hits, len(keys))
		}
	}
	keys := keysFor("in")
	if hits := wrong.hits(t, keys); hits > len(keys)/2 {
		t.Errorf("the wrong strategy finds %d keys too", hits)
	}
}
