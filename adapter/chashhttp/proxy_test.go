package chashhttp_test

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/internal/testkit"
)

// sayTarget answers with the server that it is asked for. As a forward proxy, it forwards nothing.
func sayTarget(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.Host) }

func TestAForwardProxyIsAskedForTheMember(t *testing.T) {
	p := newPool(t, hello, sayTarget)
	testkit.Must(t, p.cluster.Remove("1"))
	p.base.Proxy = http.ProxyURL(p.members[1].Value)
	p.members = p.members[:1]
	if _, got, err := fetch(p.Transport, p.get()); got != p.members[0].Value.Host {
		t.Errorf("the proxy was asked for %q: %v", got, err)
	}
	for _, target := range []string{"http://service:80", "/"} {
		_, got, err := fetch(p.Transport, p.request(http.MethodConnect, target, nil))
		if !errors.Is(err, chash.ErrInvalidOption) {
			t.Errorf("CONNECT %s: the proxy was asked for %q: %v", target, got, err)
		}
	}
}

func TestHTTPSIsTunnelledToTheMember(t *testing.T) {
	p := newPoolBy(t, (*httptest.Server).StartTLS, hello)
	var asked atomic.Value
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked.Store(r.Method + " " + r.RequestURI)
		w.WriteHeader(http.StatusForbidden)
	}))
	defer proxy.Close()
	p.base.Proxy = http.ProxyURL(p.parse(proxy.URL))
	for _, base := range []http.RoundTripper{p.base, roundTripFunc(p.base.RoundTrip)} {
		p.Base = base
		_, _, err := fetch(p.Transport, p.get())
		if got := asked.Swap(""); got != "CONNECT "+p.members[0].Value.Host || err == nil {
			t.Errorf("the proxy got %q, and the caller %v", got, err)
		}
	}
}

func TestHTTPSKeepsTheHostThoughBaseHasAProxy(t *testing.T) {
	p := newPool(t, hello)
	p.members[0].Value.Scheme = "https"
	p.base.Proxy = http.ProxyURL(p.parse(p.servers[0].URL))
	p.base.TLSNextProto = map[string]func(string, *tls.Conn) http.RoundTripper{} // or HTTP/2 claims https
	p.base.RegisterProtocol("https", roundTripFunc(func(req *http.Request) (*http.Response, error) {
		return &http.Response{Body: io.NopCloser(strings.NewReader(req.Host))}, nil
	}))
	if _, got, err := fetch(p.Transport, p.get()); got != "service" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAWrappedBaseMayAnswerForARequestThatWasCutOff(t *testing.T) {
	p := newPool(t, hello, sayTarget)
	testkit.Must(t, p.cluster.Remove("1"))
	p.base.Proxy, p.members = http.ProxyURL(p.members[1].Value), p.members[:1]
	p.Base = roundTripFunc(func(req *http.Request) (*http.Response, error) {
		if resp, err := p.base.RoundTrip(req); err == nil {
			return resp, nil
		}
		return &http.Response{Body: io.NopCloser(strings.NewReader("cached"))}, nil
	})
	if _, got, err := fetch(p.Transport, p.get()); got != "cached" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAWrappedBaseWithoutAProxyKeepsTheHost(t *testing.T) {
	p := newPool(t, sayTarget)
	p.base.DialContext = func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, p.servers[0].Listener.Addr().String())
	}
	p.Base = roundTripFunc(p.base.RoundTrip)
	for _, host := range []string{"Member.example", "bücher.example", "bücher.example:81", "[::1%lo]:81"} {
		p.members[0].Value.Host = host
		if _, got, err := fetch(p.Transport, p.get()); got != "service" {
			t.Errorf("member %s got %q: %v", host, got, err)
		}
	}
}

func TestAHiddenProxyIsNeverAskedForAnother(t *testing.T) {
	for _, http2 := range []bool{false, true} {
		protocols := new(http.Protocols)
		protocols.SetHTTP1(!http2)
		protocols.SetUnencryptedHTTP2(http2)
		start := func(s *httptest.Server) {
			s.Config.Protocols = protocols
			s.Start()
		}
		var p *pool
		p = newPoolBy(t, start, hello, func(_ http.ResponseWriter, r *http.Request) {
			if r.Host != p.members[0].Value.Host {
				t.Errorf("the proxy was asked for %q", r.Host)
			}
		})
		testkit.Must(t, p.cluster.Remove("1"))
		p.base.Proxy, p.base.Protocols = http.ProxyURL(p.members[1].Value), protocols
		p.Base, p.members = roundTripFunc(p.base.RoundTrip), p.members[:1]
		p.Observe = func(_ *http.Request, _ lease, err error) { testkit.Must(t, err) }

		for _, host := range []string{"service", "bücher.example", "[::1%lo]"} {
			for _, path := range []string{"/", "/" + strings.Repeat("long", 5000)} {
				_, _, err := fetch(p.Transport, p.request(http.MethodGet, "/", nil)) // leaves an idle connection
				testkit.Must(t, err)
				req := p.request(http.MethodPost, path, strings.NewReader("body"))
				req.Host = host
				_, _, err = fetch(p.Transport, req)
				if !errors.Is(err, chash.ErrInvalidOption) || !strings.Contains(err.Error(), "proxy") {
					t.Errorf("HTTP/2 is %v, Host %s: got %v", http2, host, err)
				}
			}
		}
	}
}

func TestAWrappedBaseMayAskAnotherServerFirst(t *testing.T) {
	p := newPool(t, sayTarget, hello)
	testkit.Must(t, p.cluster.Remove("1"))
	p.members = p.members[:1]
	p.Base = roundTripFunc(func(req *http.Request) (*http.Response, error) {
		_, _, err := fetch(p.base, p.request(http.MethodGet, p.servers[1].URL, nil).WithContext(req.Context()))
		testkit.Must(t, err)
		return p.base.RoundTrip(req)
	})
	if _, got, err := fetch(p.Transport, p.get()); got != "service" {
		t.Errorf("got %q, %v", got, err)
	}
}

// A socksListener grants each SOCKS5 request for an IPv4 address, and then serves it itself.
type socksListener struct{ net.Listener }

func (l socksListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err == nil {
		_, _ = io.CopyN(io.Discard, conn, 3)
		_, _ = conn.Write([]byte{5, 0})
		_, _ = io.CopyN(io.Discard, conn, 10)
		_, _ = conn.Write([]byte{5, 0, 0, 1, 0, 0, 0, 0, 0, 0})
	}
	return conn, err
}

func TestATunnelKeepsTheHost(t *testing.T) {
	p := newPool(t, hello)
	socks := httptest.NewUnstartedServer(http.HandlerFunc(sayTarget))
	socks.Listener = socksListener{socks.Listener}
	socks.Start()
	defer socks.Close()
	p.base.Proxy = http.ProxyURL(p.parse("socks5://" + socks.Listener.Addr().String()))
	if _, got, err := fetch(p.Transport, p.get()); got != "service" {
		t.Errorf("got %q, %v", got, err)
	}
}
