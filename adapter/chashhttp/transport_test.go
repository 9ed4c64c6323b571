package chashhttp_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter/chashhttp"
	"github.com/chash/chash/internal/testkit"
)

func TestOnlyADeadServersKeysMoveAndTheyReturn(t *testing.T) {
	p := newPool(t, hello, hello, hello)
	check := func(dead string) {
		for _, key := range testkit.Keys(20) {
			rank := p.cluster.Replicas(nil, key, 2)
			want := rank[0].Name
			if want == dead {
				want = rank[1].Name
			}
			if got := p.memberFor(key); got != want {
				t.Errorf("with %q dead, %s went to %s, want %s", dead, key, got, want)
			}
		}
	}
	check("")
	p.servers[1].Close()
	check("1")
	p.restart(1)
	check("")
}

func TestEmptyKeysAreSpread(t *testing.T) {
	p := newPool(t, hello, hello, hello)
	counts := map[string]int{}
	for range 150 {
		counts[p.memberFor("")]++
	}
	if min(counts["0"], counts["1"], counts["2"]) < 15 { // six standard deviations
		t.Errorf("requests by member: %v", counts)
	}
}

func TestAListThatChangesUnderLoad(t *testing.T) {
	p := newPool(t, hello, hello, hello, hello)
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for i, key := range testkit.Keys(testkit.Size(30, 1000)) {
				p.memberFor(key)
				if err := p.cluster.Replace(p.members[i%3 : i%3+2]...); err != nil {
					t.Error(err)
				}
			}
		})
	}
	wg.Wait()
	p.wantLoad("after the last response", 0)
}

func TestWhatTheMemberGets(t *testing.T) {
	p := newPool(t, func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.Host, " ", r.RequestURI) })
	address := p.members[0].Value.Host
	for _, c := range []struct{ suffix, url, host, want string }{
		{"", "https://service/a?b=c", "", "service /a?b=c"},
		{"", "http://service", "shop.example", "shop.example /"},
		{"", "/a", "", address + " /a"},
		{"/", "http://service//a/../b/", "", "service //a/../b/"},
		{"", "http://service/../a", "", "service /../a"},
		{"/v1", "http://service/a/../b..%2F..c", "", "service /v1/a/../b..%2F..c"},
		{"/v1/?x=1", "http://service/a%2Fb?y=2", "", "service /v1/a%2Fb?x=1&y=2"},
	} {
		testkit.Must(t, p.cluster.Replace(member{Name: "0", Value: p.parse("http://" + address + c.suffix)}))
		req := p.request(http.MethodPost, c.url, io.MultiReader(strings.NewReader("body")))
		req.Host = c.host
		before := req.Clone(req.Context())
		if _, got, err := fetch(p.Transport, req); got != c.want || err != nil {
			t.Errorf("%+v: got %q, %v", c, got, err)
		}
		if !reflect.DeepEqual(req, before) {
			t.Errorf("%+v: the caller's request became %+v", c, req)
		}
	}
}

func TestARequestNeedsNoHeader(t *testing.T) {
	p := newPool(t, hello)
	testkit.Must(t, p.send(p.Transport, &http.Request{URL: new(url.URL)}).Body.Close())
}

type idleBase struct {
	http.RoundTripper
	closes int
}

func (b *idleBase) CloseIdleConnections() { b.closes++ }

func TestCloseIdleConnectionsReachesBase(t *testing.T) {
	base := new(idleBase)
	(&chashhttp.Transport{Base: base}).CloseIdleConnections()
	if base.closes != 1 {
		t.Errorf("Base got %d calls", base.closes)
	}
}

func TestTLSChecksTheMembersName(t *testing.T) {
	p := newPoolBy(t, (*httptest.Server).StartTLS, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, "%s %q", r.Host, r.TLS.ServerName)
	})
	// The certificate is for 127.0.0.1 and example.com, and an address is not sent as a name.
	for _, name := range []string{"", "example.com"} {
		base := p.base.Clone()
		base.TLSClientConfig.ServerName, base.DisableKeepAlives = name, true
		p.Base = base
		if _, got, err := fetch(p.Transport, p.get()); got != fmt.Sprintf("service %q", name) {
			t.Errorf("ServerName %q: got %q, %v", name, got, err)
		}
	}
}

func TestObserveSeesEachTry(t *testing.T) {
	p := newPool(t, crash, hello)
	req := p.get()
	var seen []string
	p.Observe = func(r *http.Request, l lease, err error) {
		seen = append(seen, fmt.Sprint(l.Name, " failed:", err != nil, " overflowed:", l.Overflowed()))
		if r != req {
			t.Error("Observe did not get the caller's request")
		}
	}
	resp := p.send(p.Transport, req)
	testkit.Must(t, resp.Body.Close())
	want := []string{"0 failed:true overflowed:false", "1 failed:false overflowed:true"}
	if !reflect.DeepEqual(seen, want) {
		t.Errorf("got %q, want %q", seen, want)
	}
}

// A countedBody can be read once, and not after Close.
type countedBody struct {
	io.Reader
	closes atomic.Int32
}

func (b *countedBody) Read(p []byte) (int, error) {
	if b.closes.Load() > 0 {
		return 0, io.ErrClosedPipe
	}
	return b.Reader.Read(p)
}

func (b *countedBody) Close() error {
	b.closes.Add(1)
	return nil
}

func TestErrorsNameTheirCause(t *testing.T) {
	memberAt := func(u *url.URL) func(*pool, *http.Request) {
		return func(p *pool, _ *http.Request) {
			testkit.Must(t, p.cluster.Replace(member{Name: "0", Value: u}, p.members[1]))
		}
	}
	invalid := chash.ErrInvalidOption
	for _, c := range []struct {
		cause string
		is    error
		spoil func(*pool, *http.Request)
	}{
		{"no member is up", chash.ErrNoNodes, func(p *pool, _ *http.Request) { _ = p.cluster.MarkDown("0", "1") }},
		{"no member is up", chash.ErrNoNodes, func(p *pool, _ *http.Request) { _ = p.cluster.Replace() }},
		{"no Key", invalid, func(p *pool, _ *http.Request) { p.Key = nil }},
		{"no Router", invalid, func(p *pool, _ *http.Request) { p.Router, p.members = nil, nil }},
		{"Tries is -1", invalid, func(p *pool, _ *http.Request) { p.Tries = -1 }},
		{"no URL", invalid, func(_ *pool, req *http.Request) { req.URL = nil }},
		{`"0" needs a URL`, invalid, memberAt(nil)},
		{`"0" needs a URL`, invalid, memberAt(&url.URL{Scheme: "localhost", Opaque: "8080"})},
		{`"0" needs a URL`, invalid, memberAt(&url.URL{Host: "127.0.0.1:0"})},
		{`"0" has a user`, invalid, memberAt(&url.URL{Scheme: "http", Host: "127.0.0.1:0", User: url.User("u")})},
	} {
		t.Run(c.cause, func(t *testing.T) {
			p, body := newPool(t, hello, hello), new(countedBody)
			req := p.request(http.MethodPut, "http://service/", body)
			c.spoil(p, req)
			tried := p.noteTries()
			_, err := p.RoundTrip(req)
			if blamed := strings.HasPrefix(c.cause, `"0"`); blamed != (*tried == "0") {
				t.Errorf("Observe heard of members %q", *tried)
			}
			if !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.cause) {
				t.Errorf("got %v", err)
			}
			if n := body.closes.Load(); n != 1 {
				t.Errorf("the body was closed %d times", n)
			}
		})
	}
}
