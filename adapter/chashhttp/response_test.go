package chashhttp_test

import (
	"context"
	"errors"
	"io"
	"net/http"
	"runtime"
	"strings"
	"testing"
	"weak"

	"github.com/chash/chash/internal/testkit"
)

func TestTheLeaseEndsWithTheBody(t *testing.T) {
	read := func(resp *http.Response) { _, _ = io.Copy(io.Discard, resp.Body) }
	for name, c := range map[string]struct {
		handler http.HandlerFunc
		end     func(*http.Response)
	}{
		"read":   {hello, read},
		"closed": {stream, func(resp *http.Response) { _ = resp.Body.Close() }},
		"cut off": {func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Length", "100")
			hello(w, r)
		}, read},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPool(t, c.handler)
			resp := p.send(p.Transport, p.get())
			p.wantLoad("before the end", 1)
			c.end(resp)
			p.wantLoad("after the end", 0)

			other := p.send(p.Transport, p.get())
			_ = resp.Body.Close()
			p.wantLoad("after a second end, beside another request", 1)
			_ = other.Body.Close()
		})
	}
}

func TestALastingContextKeepsNoBodyThatHasEnded(t *testing.T) {
	p := newPool(t, hello)
	var sent weak.Pointer[countedBody]
	p.Base = roundTripFunc(func(*http.Request) (*http.Response, error) {
		body := &countedBody{Reader: strings.NewReader("hello")}
		sent = weak.Make(body)
		return &http.Response{Body: body}, nil
	})
	for how, end := range map[string]func(io.ReadCloser){
		"read":   func(body io.ReadCloser) { _, _ = io.ReadAll(body) },
		"closed": func(body io.ReadCloser) { _ = body.Close() },
	} {
		end(p.send(p.Transport, p.get().WithContext(t.Context())).Body)
		p.eventually("a body that was "+how+" is freed", func() bool {
			runtime.GC()
			return sent.Value() == nil
		})
	}
}

func TestAResponseWithoutABodyHoldsNoLease(t *testing.T) {
	p := newPool(t, hello, hello)
	p.send(p.Transport, p.request(http.MethodHead, "http://service/", nil))
	p.wantLoad("after HEAD", 0)

	p.Base = roundTripFunc(func(*http.Request) (*http.Response, error) { return new(http.Response), nil })
	p.RetryResponse = func(*http.Response) bool { return true }
	p.send(p.Transport, p.get())
	p.wantLoad("after two responses with a nil Body", 0)
}

func TestABodyCanDoOnlyWhatBasesCan(t *testing.T) {
	p, plain := newPool(t, hello), new(countedBody)
	through := func(body io.ReadCloser) io.ReadCloser {
		p.Base = roundTripFunc(func(*http.Request) (*http.Response, error) { return &http.Response{Body: body}, nil })
		got := p.send(p.Transport, p.get()).Body
		t.Cleanup(func() { _ = got.Close() })
		return got
	}
	if _, ok := through(plain).(io.Writer); ok {
		t.Error("a plain body is writable")
	}
	conn := through(struct {
		io.ReadCloser
		io.Writer
	}{plain, io.Discard})
	if err := conn.(interface{ CloseWrite() error }).CloseWrite(); !errors.Is(err, http.ErrNotSupported) {
		t.Errorf("CloseWrite: %v", err)
	}
}

// These tests leave a body open, and rely on the pool to check that its lease ends.

func TestTheLeaseEndsWithTheContext(t *testing.T) {
	p := newPoolBy(t, startHTTP2, stream)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	p.send(p.Transport, p.get().WithContext(ctx))
	p.wantLoad("mid-stream", 1)
}

func TestTheLeaseEndsWhenAProxyPanics(t *testing.T) {
	p := newPool(t, stream)
	proxy := p.proxy(func(*http.Response) error { panic("in ModifyResponse") })
	if _, _, err := fetch(proxy.Client().Transport, p.request(http.MethodGet, proxy.URL, nil)); err == nil {
		t.Error("the proxy did not panic")
	}
}

func TestTheLeaseEndsWhenAProxysClientHangsUp(t *testing.T) {
	p := newPool(t, stream)
	proxy := p.proxy(nil)
	resp := p.send(proxy.Client().Transport, p.request(http.MethodGet, proxy.URL, nil))
	p.wantLoad("mid-stream", 1)
	testkit.Must(t, resp.Body.Close())
}

func TestTheLeaseEndsInAPanic(t *testing.T) {
	for name, spoil := range map[string]func(*pool){
		"Key":           func(p *pool) { p.Key = func(*http.Request) string { panic("Key") } },
		"Observe":       func(p *pool) { p.Observe = func(*http.Request, lease, error) { panic("Observe") } },
		"RetryResponse": func(p *pool) { p.RetryResponse = func(*http.Response) bool { panic("RetryResponse") } },
		"Base": func(p *pool) {
			p.Base = roundTripFunc(func(*http.Request) (*http.Response, error) { panic("Base") })
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPool(t, stream)
			spoil(p)
			defer func() {
				if got := recover(); got != name {
					t.Errorf("recovered %v", got)
				}
				p.wantLoad("after the panic", 0)
			}()
			_, _ = p.RoundTrip(p.get())
		})
	}
}

func TestAnUpgradedConnection(t *testing.T) {
	for _, proxied := range []bool{false, true} {
		p := newPool(t, shout)
		via, address := http.RoundTripper(p.Transport), "http://service/"
		if proxied {
			proxy := p.proxy(nil)
			via, address = proxy.Client().Transport, proxy.URL
		}
		req := p.request(http.MethodGet, address, nil)
		req.Header.Set("Connection", "Upgrade")
		req.Header.Set("Upgrade", "shout")
		conn := p.send(via, req).Body.(interface {
			io.ReadWriteCloser
			CloseWrite() error
		})
		_, err := io.WriteString(conn, "hello")
		testkit.Must(t, err)
		p.wantLoad("while it is open", 1)
		testkit.Must(t, conn.CloseWrite())
		if got, err := io.ReadAll(conn); string(got) != "HELLO" {
			t.Errorf("proxied is %v: got %q, %v", proxied, got, err)
		}
		testkit.Must(t, conn.Close())
	}
}
