package chashhttp_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

func TestARequestStaysUnderTheBasePath(t *testing.T) {
	p := newPool(t, func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.RequestURI) })
	p.members[0].Value.Path = "/v1"
	p.Observe = func(_ *http.Request, _ lease, err error) { testkit.Must(t, err) }
	ask := func(u *url.URL) (string, error) {
		req := p.get()
		req.URL = u
		_, text, err := fetch(p.Transport, req)
		return text, err
	}
	for _, target := range []string{
		"/..", "/../x", "../x", "/%2e%2e/x", "/.%2E/x", "/..%2Fx", `/..\x`, "/..%5Cx", "/..;/x", "/./../x",
		"/a/../../x", "/a//../../x", "/a%2Fb/../../x", "/;a/../x", "/../v1/x",
		"/%252e%252E/x", "/..%252Fx", "/..%255cx", "/%25%32%65./x", "/..%252f%25", "/..%253B/x", "/..%3F", "/..%23",
		"http:x", "http:../x", "http:@other/x", "http:a:b", "http:http://other/../x",
	} {
		if got, err := ask(p.parse(target)); !errors.Is(err, chash.ErrInvalidOption) {
			t.Errorf("%s became %q: %v", target, got, err)
		}
	}
	for _, path := range []string{"/a/../b", "/a/%2e%2e/b", "/..a/.../b..", "/100%25/%252e", "/a?/../../b"} {
		if got, err := ask(p.parse(path)); got != "/v1"+path {
			t.Errorf("%s became %q: %v", path, got, err)
		}
	}
	for _, opaque := range []string{"/a%2Fb", "//other/a%2Fb", "http://other/a%2Fb"} {
		if got, err := ask(&url.URL{Opaque: opaque, RawQuery: "q"}); got != "/v1/a%2Fb?q" {
			t.Errorf("the opaque %s became %q: %v", opaque, got, err)
		}
	}
}

func TestARedirectIsFollowed(t *testing.T) {
	mux := http.NewServeMux()
	mux.HandleFunc("/v1/dir/", hello)
	p := newPool(t, mux.ServeHTTP)
	p.members[0].Value.Path = "/v1/"
	if _, got, err := fetch(p.Transport, p.request(http.MethodGet, "http://service/dir", nil)); got != "hello" {
		t.Errorf("got %q, %v", got, err)
	}
}

func locateAsTold(w http.ResponseWriter, r *http.Request) { w.Header()["Location"] = r.Header["To"] }

func TestALocationLosesTheBasePath(t *testing.T) {
	p := newPool(t, locateAsTold)
	p.members[0].Value.Path, p.members[0].Value.RawQuery = "/v1", "t=a"
	fill := strings.NewReplacer("MEMBER", p.servers[0].URL, "PORT", p.members[0].Value.Port()).Replace
	for to, want := range map[string]string{
		"/v1/a%2Fb?q#f":       "/a%2Fb?q#f",
		"/v1":                 "/",
		"https://service/v1/": "https://service/",
		"MEMBER/v1/a":         "/a",
		"MEMBER/v2/a":         "MEMBER/v2/a",
		"/v1/%":               "/v1/%",
		"/v10/a":              "/v10/a",
		"v1/a":                "v1/a",
		"/v1//other/a":        "/v1//other/a",
		"http://other/v1/a":   "http://other/v1/a",

		"http://service:PORT/v1/a": "/a", // as nginx writes it
		"http://SERVICE:80/v1/a":   "http://SERVICE:80/a",
		"https://service:443/v1/a": "https://service:443/a",
		"http://service:1/v1/a":    "http://service:1/v1/a",
		"http://other:PORT/v1/a":   "http://other:PORT/v1/a",

		"/v1/a?t=a":     "/a",
		"/v1/a?t=a&t=b": "/a?t=b",
		"/v1/a?t=ab":    "/a?t=ab",
		"?t=a":          "?t=a",
	} {
		req := p.get()
		req.Header.Set("To", fill(to))
		if got := p.send(p.Transport, req).Header.Get("Location"); got != fill(want) {
			t.Errorf("%s became %s, want %s", to, got, want)
		}
	}
}

func TestALocationLosesABasePathOrQueryThatStandsAlone(t *testing.T) {
	p := newPool(t, locateAsTold)
	for _, c := range []struct{ path, query, to, want string }{
		{"", "t=a", "/a?t=a&b", "/a?b"},
		{"", "t=a", "http://service?t=a", "http://service/"},
		{"", "t=a", "?b", "?b"},
		{"", "t=a", "", ""},
		{"/v1", "", "/v1/a?&b", "/a?&b"},
	} {
		p.members[0].Value.Path, p.members[0].Value.RawQuery = c.path, c.query
		req := p.get()
		req.Header.Set("To", c.to)
		if got := p.send(p.Transport, req).Header.Get("Location"); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
