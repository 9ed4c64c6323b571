package interop

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// These tests hold the command's warnings against the real balancers: it must warn just when they disagree.

// warnsIfWrong returns whether the command and HAProxy agree on the keys.
// Requests pass a frontend with the lines front, and a backend with the lines back.
func warnsIfWrong(t *testing.T, front, back string, keys []string, carry carrier) (agree bool) {
	path, listen := program(t, "haproxy", "haproxy"), anyPort(t)
	config := fmt.Sprintf(`global
	maxconn 100
defaults
	mode http
	timeout connect 10s
	timeout client 1m
	timeout server 10s
frontend in
	bind %s
	default_backend web
	%s
backend web
	hash-type consistent
	%s
`, listen, front, back)
	for _, n := range startWebServers(t) {
		config += fmt.Sprintf("\tserver %s %[1]s\n", n.Name)
	}
	file := saved(t, config)
	start(t, listen, path, "-db", "-f", file)

	var picked string
	for i, server := range ask(t, listen, keys, carry) {
		picked += keys[i] + "\t" + server + "\n"
	}
	located, warnings := commandWithWarnings(t, nil, append([]string{"locate", "-config", file}, keys...)...)
	agree = located == picked
	if agree == (warnings != "") {
		t.Errorf("the command agrees with HAProxy: %t; its warnings: %q", agree, warnings)
	}
	return agree
}

func inNamedHeader(name string) carrier {
	if name == "Host" {
		return func(key string) string { return "GET / HTTP/1.1\r\nHost: " + key }
	}
	return func(key string) string { return "GET / HTTP/1.1\r\nHost: h\r\n" + name + ": " + key }
}

func TestHAProxyChangesTheHashedHeader(t *testing.T) {
	var keys []string
	for i := range 100 {
		keys = append(keys, fmt.Sprintf("k%d", i*i))
	}
	const forwarded, restrict = "X-Forwarded-For", "option http-restrict-req-hdr-names delete"
	for _, c := range []struct {
		line, balance, header string
		changes               bool
	}{
		{"option forwardfor", "hash req.hdr(%s)", forwarded, true},
		{"option forwardfor", "hash req.fhdr(%s)", forwarded, true},
		{"option forwardfor", "hash req.hdr(%s,1)", forwarded, false},
		{"option forwardfor", "hdr(%s)", forwarded, false},
		{"option forwardfor if-none", "hash req.hdr(%s)", forwarded, false},
		{"option forwardfor header Key", "hash req.hdr(%s)", "Key", true},
		{"option forwardfor header Key", "hash req.hdr(%s)", forwarded, false},
		{"option originalto", "hash req.hdr(%s)", "X-Original-To", true},
		{restrict, "hdr(%s)", "X_User", true},
		{restrict, "hdr(%s)", "X-User", false},
		{"http-request set-uri http://origin.test/z", "hdr(%s)", "Host", true},
		{"http-request set-uri /z", "hdr(%s)", "Host", false},
		{"http-request replace-uri .* http://origin.test/z", "hdr(%s)", "Host", true},
		{"http-request del-header K -m beg", "hdr(%s)", "Key", true},
		{"http-request del-header K", "hdr(%s)", "Key", false},
	} {
		balance := "\nbalance " + fmt.Sprintf(c.balance, c.header)
		for where, lines := range map[string][2]string{"frontend": {c.line, ""}, "backend": {"", c.line}} {
			t.Run(where+" "+c.line+balance, func(t *testing.T) {
				if warnsIfWrong(t, lines[0], lines[1]+balance, keys, inNamedHeader(c.header)) == c.changes {
					t.Errorf("want the line to change the key: %t", c.changes)
				}
			})
		}
	}

	t.Run("unique-id-header", func(t *testing.T) {
		warnsIfWrong(t, "unique-id-format x\nunique-id-header Key", "balance hash req.hdr(Key)", keys, inHeader)
	})
	t.Run("compression offload", func(t *testing.T) {
		const offload = "compression algo gzip\ncompression type text/css\ncompression offload"
		carry := func(key string) string { return inNamedHeader("Accept-Encoding")(key + ", gzip") }
		warnsIfWrong(t, offload, "balance hdr(Accept-Encoding)", keys, carry)
	})
}

func TestHAProxyChangesTheHostInAURI(t *testing.T) {
	const setHost = "set-header Host o"
	for _, c := range []struct {
		action, balance, host string
		changes               bool
	}{
		{setHost, "uri", "http://h", true},
		{setHost, "hash url", "http://h", true},
		{setHost, "uri path-only", "http://h", false},
		{setHost, "uri", "", false},
		{"replace-header Host h o", "uri", "http://h", true},
		{"replace-value Host h o", "uri", "http://h", true},
		{"set-header Other o", "uri", "http://h", false},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			var keys []string
			for i := range 60 {
				keys = append(keys, fmt.Sprintf("%s/%d", c.host, i*i))
			}
			if warnsIfWrong(t, "http-request "+c.action, "balance "+c.balance, keys, asURI) == c.changes {
				t.Errorf("want the line to change the key: %t", c.changes)
			}
		})
	}
}

func TestHAProxyTakesTurnsWithoutAKey(t *testing.T) {
	for _, c := range []struct {
		balance, key string
		carry        carrier
		lacks        bool
	}{
		{"url_param room", "/a?x=1", asURI, true},
		{"url_param room", "/a?room", asURI, true},
		{"url_param room", "/a", asURI, true},
		{"url_param room", "/a?room=", asURI, false},
		{"hash urlp(room)", "/a?x=1", asURI, true},
		{"hash path", "http://h", asURI, true},
		{"uri path-only", "http://h", asURI, false},
		{"hdr(Key)", ",a", inHeader, true},
		{"hash req.hdr(Key)", "a,", inHeader, false},
		{"hash req.hdr(Key,3)", "a,b", inHeader, true},
	} {
		t.Run(c.balance+" "+c.key, func(t *testing.T) {
			if warnsIfWrong(t, "", "balance "+c.balance, slices.Repeat([]string{c.key}, 50), c.carry) == c.lacks {
				t.Errorf("want HAProxy to take turns: %t", c.lacks)
			}
		})
	}
}

func TestNginxRefusesABackupAfterHash(t *testing.T) {
	const servers = "server 127.0.0.1:1; server 127.0.0.1:2 backup;"
	for upstream, refuses := range map[string]bool{
		"hash $uri;" + servers:                 true,
		servers + "hash $uri;":                 false,
		"random;" + servers + "hash $uri;":     true,
		"least_conn;" + servers + "hash $uri;": false,
	} {
		file := saved(t, `pid pid; error_log stderr; events {} http { access_log off;
	client_body_temp_path a; proxy_temp_path b; fastcgi_temp_path c; uwsgi_temp_path d; scgi_temp_path e;
	upstream web {`+upstream+`} }`)
		nginx := program(t, "nginx", "nginx-light")
		check := exec.CommandContext(t.Context(), nginx, "-t", "-p", t.TempDir(), "-c", file)
		said, err := check.CombinedOutput()
		_, warnings := commandWithWarnings(t, nil, "locate", "-config", file, "key")
		if (err != nil) != refuses || strings.Contains(warnings, `"backup"`) != refuses {
			t.Errorf("%s: nginx says %s, and the command %q", upstream, said, warnings)
		}
	}
}
