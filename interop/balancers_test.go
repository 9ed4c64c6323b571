package interop

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
	"github.com/chash/chash/internal/testkit"
)

// These tests put a real balancer in front of web servers. It must agree with its
// profile, and with the command on the very file that it runs on.

var balancedKeys = keysFor("é")[:1500]

// startWebServers returns weighted nodes, each of which answers with its own address.
func startWebServers(t *testing.T) []chash.Node {
	nodes := testkit.Nodes(6, 1, 3, 2, 7)
	for i := range nodes {
		s := httptest.NewUnstartedServer(nil)
		address := s.Listener.Addr().String()
		s.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, address) })
		s.Start()
		t.Cleanup(s.Close)
		nodes[i].Name = address
	}
	return nodes
}

// A carrier returns the start of a request that carries a key, down to its last header.
type carrier func(key string) string

func inHeader(key string) string { return "GET / HTTP/1.1\r\nHost: h\r\nKey: " + key }
func asURI(key string) string    { return "GET " + key + " HTTP/1.1\r\nHost: h" }

// checkBalancer asks the balancer at listen for each key, and returns how many servers got one.
func checkBalancer(t *testing.T, listen, file string, keys []string, carry carrier, locate func(string) string) int {
	located := strings.Split(command(t, keys, "locate", "-config", file, "-pool", "web"), "\n")
	servers := make(map[string]bool)
	for i, want := range ask(t, listen, keys, carry) {
		key := keys[i]
		if located[i] != key+"\t"+want {
			t.Fatalf("the command prints %q, and the balancer picks %s", located[i], want)
		}
		if locate != nil && locate(key) != want {
			t.Fatalf("the profile sends %q to %s, and the balancer to %s", key, locate(key), want)
		}
		servers[want] = true
	}
	return len(servers)
}

// ask returns the server that the balancer at listen picks for each key.
func ask(t *testing.T, listen string, keys []string, carry carrier) (servers []string) {
	conn, err := net.Dial("tcp", listen)
	testkit.Must(t, err)
	defer func() { _ = conn.Close() }()
	testkit.Must(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	replies := bufio.NewReader(conn)
	for _, key := range keys {
		_, err := io.WriteString(conn, carry(key)+"\r\n\r\n")
		testkit.Must(t, err)
		response, err := http.ReadResponse(replies, nil)
		testkit.Must(t, err)
		server, err := io.ReadAll(response.Body)
		testkit.Must(t, err)
		testkit.Must(t, response.Body.Close())
		servers = append(servers, string(server))
	}
	return servers
}

// startHAProxy runs a pool with more lines for its defaults, and options for each server.
// In those, "@" is the name of the first server.
func startHAProxy(t *testing.T, defaults string, options [6]string) (listen, file string, nodes []chash.Node) {
	path := program(t, "haproxy", "haproxy")
	nodes, listen = startWebServers(t), anyPort(t)
	config := fmt.Sprintf(`global
	maxconn 100
defaults
	mode http
	timeout connect 10s
	timeout client 1m
	timeout server 10s
	%s
backend checks
	balance roundrobin
	server off %s check disabled
	server on %[2]s check
listen web
	bind %s
`, defaults, nodes[0].Name, listen)
	for i, n := range nodes {
		more := strings.ReplaceAll(options[i], "@", nodes[0].Name)
		config += fmt.Sprintf("\tserver %s %[1]s weight %d %s\n", n.Name, n.Weight, more)
	}
	file = saved(t, config)
	start(t, listen, path, "-db", "-f", file)
	return listen, file, nodes
}

func TestHAProxy(t *testing.T) {
	const consistent = compat.ModeConsistent
	tracks := [6]string{"track checks/off", "track @", "track checks/on"}
	lightFirst := [6]string{"disabled", "disabled", "backup weight 1", "backup", "backup", "backup"}
	backups := [6]string{"disabled", "backup weight 0", "backup", "backup", "weight 0", "backup"}
	for _, c := range []struct {
		hashType string
		options  [6]string      // of each server
		profile  chash.Strategy // nil if the options matter
	}{
		{hashType: "map-based", profile: compat.HAProxy{}},
		{hashType: "map-based djb2 avalanche", profile: compat.HAProxy{Hash: compat.HashDJB2, Avalanche: true}},
		{hashType: "map-based\nhash-balance-factor 150", profile: compat.HAProxy{}},
		{hashType: "consistent", profile: compat.HAProxy{Mode: consistent}},
		{hashType: "consistent wt6", profile: compat.HAProxy{Mode: consistent, Hash: compat.HashWT6}},
		{hashType: "consistent crc32", profile: compat.HAProxy{Mode: consistent, Hash: compat.HashCRC32}},
		{hashType: "map-based", options: [6]string{1: "disabled", 4: "backup"}},
		{hashType: "consistent", options: [6]string{"id 3", "disabled", "", "id 1", "backup", "weight 0"}},
		{hashType: "map-based", options: tracks},
		{hashType: "consistent", options: tracks},
		{hashType: "map-based", options: lightFirst},
		{hashType: "consistent", options: backups},
		{hashType: "map-based\noption allbackups", options: backups},
		{hashType: "consistent\noption allbackups", options: backups},
	} {
		t.Run(strings.Join(strings.Fields(c.hashType+" "+strings.Join(c.options[:], " ")), " "), func(t *testing.T) {
			listen, file, nodes := startHAProxy(t, "balance hdr(Key)\nhash-type "+c.hashType, c.options)
			var locate func(string) string
			if c.profile != nil {
				locate = testkit.New(t, c.profile, nodes).Locate
			}
			checkBalancer(t, listen, file, balancedKeys, inHeader, locate)
		})
	}
}

// spliced returns keys that are a head, a few of the pieces and a tail.
func spliced(heads, pieces, tails []string) (keys []string) {
	r := rand.New(rand.NewPCG(1, 1))
	pick := func(among []string) string { return among[r.IntN(len(among))] }
	for range 500 {
		key := pick(heads)
		for range r.IntN(8) {
			key += pick(pieces)
		}
		keys = append(keys, key+pick(tails))
	}
	return keys
}

func TestHAProxyHashesPartOfAKey(t *testing.T) {
	f := strings.Fields
	uris := spliced(f("/ / /p/ http://h/"), f("/ / ? a b 7 .png %2F & ; ="), []string{""})
	queries := spliced(f("/? /a/b? http://h/?"), f("a=1& xid=2& id=3& id=4;5& id=6?7& a;id=8& ID=9& id&"),
		f("id=a id=bc id=d&e=f id=%41"))
	hosts := spliced(f("a www . x.y"), f(". . . b cd 1wt eu :80"), []string{"", "", ", a.b.c"})
	lists := spliced(f(`a, b, c, d, 1, 22, 333, "c,d", "\",",`),
		[]string{"e", "f,", "g , ", `"h,\",i"`, "j k"}, f("x y z"))
	for _, c := range []struct {
		keys     []string
		carry    carrier
		balances []string
	}{
		{uris, asURI, []string{
			"uri", "uri whole", "uri len 5", "uri depth 1", "uri depth 3 whole", "uri path-only",
			"uri path-only whole len 6 depth 2", "uri depth 1\nbalance uri", "hash path", "hash pathq", "hash url",
		}},
		{queries, asURI, []string{"url_param id", "url_param id check_post", "hash urlp(id)"}},
		{hosts, inHeader, []string{"hdr(Key) use_domain_only"}},
		{lists, inHeader, []string{"hdr(Key)", "hash req.hdr(Key)", "hash hdr(Key,2)", "hash req.fhdr(Key)"}},
	} {
		for _, balance := range c.balances {
			t.Run(balance, func(t *testing.T) {
				listen, file, _ := startHAProxy(t, "hash-type consistent\nbalance "+balance, [6]string{})
				if servers := checkBalancer(t, listen, file, c.keys, c.carry, nil); servers < 3 {
					t.Errorf("the keys reach only %d servers, which proves little", servers)
				}
			})
		}
	}
}

func TestNginx(t *testing.T) {
	for hash, mode := range map[string]compat.Mode{"$http_key": "", "$http_key consistent": compat.ModeConsistent} {
		t.Run(hash, func(t *testing.T) {
			const down = 2
			path, nodes, listen := program(t, "nginx", "nginx-light"), startWebServers(t), anyPort(t)
			c, err := chash.NewCluster[struct{}](compat.Nginx{Mode: mode})
			testkit.Must(t, err)
			servers := ""
			for i, n := range nodes {
				add, mark := c.Add, ""
				if i == down {
					add, mark = c.AddDown, "down"
				}
				testkit.Must(t, add(chash.Member[struct{}]{Name: n.Name, Weight: n.Weight}))
				servers += fmt.Sprintf("server %s weight=%d %s;\n", n.Name, n.Weight, mark)
			}
			file := saved(t, fmt.Sprintf(`daemon off; master_process off; pid pid; error_log stderr; events {}
http {
	access_log off; keepalive_requests 10000;
	client_body_temp_path a; proxy_temp_path b; fastcgi_temp_path c; uwsgi_temp_path d; scgi_temp_path e;
	upstream web { least_conn; hash %s; %s }
	server { listen %s; location / { proxy_pass http://web; } }
}`, hash, servers, listen))
			start(t, listen, path, "-p", t.TempDir(), "-c", file)
			checkBalancer(t, listen, file, balancedKeys, inHeader, func(key string) string {
				owner, _ := c.Lookup(key)
				return owner.Name
			})
		})
	}
}
