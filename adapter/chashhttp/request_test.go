package chashhttp_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httptrace"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chash/chash/internal/testkit"
)

func TestWhatIsSentAgainAfterDelivery(t *testing.T) {
	none := func() io.Reader { return nil }
	replayable := func() io.Reader { return strings.NewReader("body") }
	oneShot := func() io.Reader { return io.MultiReader(replayable()) }
	for name, start := range map[string]func(*httptest.Server){"HTTP1": (*httptest.Server).Start, "HTTP2": startHTTP2} {
		t.Run(name, func(t *testing.T) {
			var seconds atomic.Int32
			p := newPoolBy(t, start, crash, func(w http.ResponseWriter, r *http.Request) {
				seconds.Add(1)
				echo(w, r)
			})
			for i, c := range []struct {
				method, header string
				body           func() io.Reader
				again          bool
			}{
				{http.MethodGet, "", none, true},
				{http.MethodGet, "", func() io.Reader { return http.NoBody }, true},
				{http.MethodHead, "", none, true},
				{http.MethodOptions, "", none, true},
				{http.MethodTrace, "", none, true},
				{http.MethodDelete, "", none, true},
				{http.MethodPut, "", replayable, true},
				{http.MethodPost, "Idempotency-Key", replayable, true},
				{http.MethodPost, "X-Idempotency-Key", none, true},
				{http.MethodPut, "", oneShot, false},
				{http.MethodPost, "Idempotency-Key", oneShot, false},
				{http.MethodPost, "", none, false},
				{http.MethodPost, "", replayable, false},
				{http.MethodPatch, "", oneShot, false},
			} {
				req := p.request(c.method, "http://service/", c.body())
				if c.header != "" {
					req.Header[c.header] = nil
				}
				_, text, err := fetch(p.Transport, req)
				if again := seconds.Swap(0) > 0; again != c.again || again != (err == nil) {
					t.Errorf("case %d, %s: sent again is %v, error %v", i, c.method, again, err)
				}
				if c.again && req.ContentLength > 0 && text != "body" {
					t.Errorf("case %d, %s: the body became %q", i, c.method, text)
				}
			}
		})
	}
}

func TestAPostThroughAProxy(t *testing.T) {
	body := strings.Repeat("0123456789", 20_000)
	post := func(p *pool) (name, text string) {
		proxy := p.proxy(nil)
		req := p.request(http.MethodPost, proxy.URL, strings.NewReader(body))
		name, text, err := fetch(proxy.Client().Transport, req)
		testkit.Must(p.T, err)
		return name, text
	}
	t.Run("survives refused connections", func(t *testing.T) {
		p := newPool(t, echo, echo, echo)
		p.servers[0].Close()
		p.servers[1].Close()
		if name, text := post(p); name != "2" || text != body {
			t.Errorf("member %q got %d bytes of %d", name, len(text), len(body))
		}
	})
	t.Run("is delivered once", func(t *testing.T) {
		post(newPool(t, crash, func(http.ResponseWriter, *http.Request) { t.Error("it was sent twice") }))
	})
}

func TestAPostSurvivesAFailedHandshake(t *testing.T) {
	p := newPool(t, echo, echo)
	p.members[0].Value.Scheme = "https"
	name, text, err := fetch(p.Transport, p.request(http.MethodPost, "http://service/", strings.NewReader("body")))
	if name != "1" || text != "body" {
		t.Errorf("member %q got %q: %v", name, text, err)
	}
}

func TestTheBodyIsClosedOnce(t *testing.T) {
	for dead := range 3 {
		p := newPool(t, echo, echo)
		for _, s := range p.servers[:dead] {
			s.Close()
		}
		body := &countedBody{Reader: strings.NewReader("body")}
		_, text, err := fetch(p.Transport, p.request(http.MethodPost, "http://service/", body))
		if (text == "body") != (dead < 2) {
			t.Errorf("%d dead: got %q, %v", dead, text, err)
		}
		p.eventually("the body is closed once", func() bool { return body.closes.Load() == 1 })
	}
}

func TestOtherKindsOfBase(t *testing.T) {
	refused := &net.OpError{Op: "dial", Err: errors.New("refused")}
	for _, c := range []struct {
		name  string
		first func(*pool, *http.Request) error
		again bool
	}{
		{"fails to dial", func(*pool, *http.Request) error { return refused }, true},
		{"fails and does not say where", func(*pool, *http.Request) error { return io.EOF }, false},
		{"fails to read", func(*pool, *http.Request) error { return &net.OpError{Op: "read", Err: io.EOF} }, false},
		{"reads before it dials", func(_ *pool, req *http.Request) error {
			_, _ = req.Body.Read(make([]byte, 1))
			return refused
		}, false},
		{"delivers and then fails to dial", func(p *pool, req *http.Request) error {
			bodiless := req.Clone(req.Context())
			bodiless.Body = nil
			testkit.Must(t, p.send(p.base, bodiless).Body.Close())
			return refused
		}, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newPool(t, echo, echo)
			var late *http.Request
			p.Base = roundTripFunc(func(req *http.Request) (*http.Response, error) {
				if late == nil {
					late = req
					if !c.again { // otherwise it does so later
						defer func() { _ = req.Body.Close() }()
					}
					return nil, c.first(p, req)
				}
				// The first try may still connect and use its body, which must not harm the second.
				_, _ = late.Body.Read(make([]byte, 1))
				httptrace.ContextClientTrace(late.Context()).GotConn(httptrace.GotConnInfo{})
				_ = late.Body.Close()
				return p.base.RoundTrip(req)
			})
			body := &countedBody{Reader: strings.NewReader("body")}
			name, text, err := fetch(p.Transport, p.request(http.MethodPost, "http://service/", body))
			if c.again != (name == "1") || c.again != (text == "body") {
				t.Errorf("member %q got %q: %v", name, text, err)
			}
			p.eventually("the body is closed once", func() bool { return body.closes.Load() == 1 })
		})
	}
}

func TestABodyThatWasReadGoesNoFurtherThoughBaseSeeksAnotherConnection(t *testing.T) {
	p := newPool(t, echo, echo)
	p.base.RegisterProtocol("http", roundTripFunc(func(req *http.Request) (*http.Response, error) {
		_, _ = req.Body.Read(make([]byte, 1))
		httptrace.ContextClientTrace(req.Context()).GetConn(req.URL.Host)
		return nil, io.EOF
	}))
	req, tried := p.request(http.MethodPost, "/", io.MultiReader(strings.NewReader("body"))), p.noteTries()
	if _, _, err := fetch(p.Transport, req); err == nil || *tried != "0" {
		t.Errorf("got %v, after members %q", err, *tried)
	}
}

// Seeking a second connection shows that nothing was done only if net/http itself does it.
func TestAPostThatBaseDeliversAndRetriesGoesNoFurther(t *testing.T) {
	for _, body := range []io.Reader{nil, strings.NewReader("body")} {
		p := newPool(t, crash, hello)
		p.Base = roundTripFunc(func(req *http.Request) (*http.Response, error) {
			if resp, err := p.base.RoundTrip(req); err == nil {
				return resp, nil
			}
			p.servers[0].Close()
			return p.base.RoundTrip(req)
		})
		req, tried := p.request(http.MethodPost, "http://service/", body), p.noteTries()
		if _, _, err := fetch(p.Transport, req); err == nil || *tried != "0" {
			t.Errorf("got %v, after members %q", err, *tried)
		}
	}
}

func TestTriesAreBounded(t *testing.T) {
	p := newPool(t, crash, crash, crash, crash)
	for tries, want := range map[int]int{0: 3, 1: 1, 2: 2, 9: 4} {
		var errs []error
		p.Tries, p.Observe = tries, func(_ *http.Request, _ lease, err error) { errs = append(errs, err) }
		_, err := p.RoundTrip(p.get())
		if len(errs) != want || err == nil || !errors.Is(err, errs[want-1]) {
			t.Errorf("Tries %d: got %v after %v", tries, err, errs)
		}
		p.wantLoad("after an error", 0)
	}
}

func TestNoRetryAfterAResponseOrAHangUp(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p := newPool(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/hang" {
			cancel()
			<-r.Context().Done()
		}
		w.WriteHeader(http.StatusServiceUnavailable)
	}, hello)
	p.Observe = func(_ *http.Request, l lease, _ error) {
		if l.Name != "0" {
			t.Error("a second member was tried")
		}
	}
	if resp := p.send(p.Transport, p.get()); resp.StatusCode != http.StatusServiceUnavailable {
		t.Errorf("got %s", resp.Status)
	}
	_, err := p.RoundTrip(p.request(http.MethodGet, "http://service/hang", nil).WithContext(ctx))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
