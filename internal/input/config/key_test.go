package config_test

import (
	"strings"
	"testing"

	"github.com/chash/chash/internal/testkit"
)

// interop runs such lines in the real HAProxy, as far as 2.6 has them.
func TestLinesThatChangeTheKey(t *testing.T) {
	for _, c := range []struct {
		line           string
		changes, keeps string // what follows "balance"
	}{
		{"option forwardfor", "hash req.hdr(x-forwarded-for)", "hdr(X-Forwarded-For)"},
		{"option forwardfor except 10.0.0.1", "hash fhdr(X-Forwarded-For)", "hash fhdr(X-Forwarded-For,1)"},
		{"option forwardfor header K", "hash hdr(K,2)", "hash hdr(X-Forwarded-For)"},
		{"option forwardfor if-none", "", "hash hdr(X-Forwarded-For)"},
		{"option originalto", "hash hdr(X-Original-To)", "hash hdr(X-Original-To,1)"},
		{"option forwarded for", "hash hdr(Forwarded)", "uri"},
		{"unique-id-header K", "hash hdr(K)", "hdr(K)"},
		{`reqadd K:\ v`, "hash hdr(K)", "hash hdr(L)"},
		{"reqirep a b", "uri", "rdp-cookie"},
		{"reqrep a b", "hdr(K)", "rdp-cookie"},
		{"reqdel a", "hdr(K)", "hash ssl_sni"},
		{"reqidel a", "hash cook(id)", "rdp-cookie"},
		{"option httpchk header K", "", "hash hdr(K)"},
		{"compression algo gzip", "", "hdr(Accept-Encoding)"},
		{"http-response set-header K v", "", "hdr(K)"},
		{"http-request set-header Host h", "hash base", "hash path"},
		{"http-request set-query q", "uri whole", "uri"},
		{"http-request set-query q", "hash url", "hash base"},
		{"http-request set-query q", "hash query", "hash path"},
		{"http-request set-path /", "hash urlp(id,;)", "hash urlp(id)"},
		{"compression offload", "hdr(Accept-Encoding)", "hdr(Host)"},
		{"option http-restrict-req-hdr-names delete", "hdr(X.User)", "hdr(X-User-2)"},
		{"option http-restrict-req-hdr-names preserve", "", "hdr(X_User)"},
		{"http-request del-header K -m beg", "hdr(Key)", "uri"},
		{"http-request del-header K -m str", "hdr(K)", "hdr(Key)"},
		{`http-request set-header "$H" v`, "hash cook(id)", "uri"},
		{"http-request set-uri %[var(txn.u)]", "hdr(Host)", "hdr(K)"},
		{"http-request set-uri /z", "url_param id", "hdr(Host)"},
		{"http-request replace-uri .* http://h/", "hdr(host)", "hdr(K)"},
		{"http-request replace-uri ^/a /b", "hash base", "hdr(Host)"},
	} {
		const pool = "backend b\n server a x\n"
		for before, counts := range map[string]bool{
			"backend b\n @\n server a x\n":                              true,
			"defaults\n @\n" + pool:                                     true,
			"frontend f\n @\n use_backend b if TRUE\n" + pool:           true,
			"frontend f\n @\n use_backend %[path]\n" + pool:             true,
			"defaults\n @\nlisten f\n use_backend b\ndefaults\n" + pool: true,
			"defaults\n default_backend b\nfrontend f\n @\n" + pool:     true,
			"frontend f\n @\n default_backend other\n" + pool:           false,
			"defaults\n default_backend b\nbackend c\n @\n" + pool:      false,
		} {
			for balance, want := range map[string]bool{c.changes: counts, c.keeps: false} {
				if balance == "" {
					continue
				}
				text := strings.Replace(before, "@", c.line, 1) + " balance " + balance
				p, err := read(text)
				testkit.Must(t, err)
				if got := strings.Join(p.Warnings, "\n"); strings.Contains(got, "changes the key") != want {
					t.Errorf("%q: the warnings are %q", text, got)
				}
			}
		}
	}
}

func TestKeysThatAreDoubted(t *testing.T) {
	const server, setHost = "backend b\n server a x\n balance ", "\n http-request set-header host o"
	for text, lacks := range map[string]map[string]bool{
		file(t, "haproxy-missing-param.cfg"): {
			"/a?x=1": true, "/a?room": true, "/a": true, "http://h/a": true, "/a?room=": false, "7": false,
			"a?x=1": true,
		},
		server + "hash urlp(id)":            {"/a?x=1": true, "/a?x=1;id=2": false},
		server + "hash path":                {"http://h": true, "http://h/": false},
		server + "uri path-only":            {"http://h": false},
		server + "hdr(K)":                   {"": true, ",a": true, "a,": false},
		server + "hdr(K) use_domain_only":   {"": true, "a.": false},
		server + "hash hdr(K,3)":            {"a,b": true, "a,b,": false, "a": false},
		server + "hash hdr(K,-3)":           {"a,b": true, "a,b,c": false},
		"upstream u { hash $k; server a; }": {"": true, "a": false},
		twemproxy + "  servers: [a:1:1]":    {"": false},

		server + "uri" + setHost:           {"http://h/a": true, "/a": false},
		server + "hash url" + setHost:      {"http://h/a": true, "/a": false},
		server + "uri path-only" + setHost: {"http://h/a": false},
		server + "uri":                     {"http://h/a": false},

		server + "uri\n http-request set-header \"$H\" o": {"http://h/a": true},
		server + "uri\n http-request del-header host":     {"http://h/a": false},
		server + "uri\n http-request early-hint host o":   {"http://h/a": false},
		server + "uri\n http-request set-header other o":  {"http://h/a": false},
		server + "uri\n http-response set-header host o":  {"http://h/a": false},
	} {
		p, err := read(text)
		testkit.Must(t, err)
		for key, want := range lacks {
			if doubt := p.Doubt(key); strings.HasPrefix(doubt, "f:") != want {
				t.Errorf("%s: the doubt about %q is %q", p.Key, key, doubt)
			}
		}
	}
}
