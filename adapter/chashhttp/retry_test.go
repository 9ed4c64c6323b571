package chashhttp_test

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chash/chash/internal/testkit"
)

// noteTries returns the names of the members that Observe hears of from now on.
func (p *pool) noteTries() *string {
	names := new(string)
	p.Observe = func(_ *http.Request, l lease, _ error) { *names += l.Name }
	return names
}

func busy(w http.ResponseWriter, _ *http.Request) {
	w.WriteHeader(http.StatusServiceUnavailable)
	_, _ = io.WriteString(w, "busy")
}

func TestRetryResponse(t *testing.T) {
	text := func() io.Reader { return strings.NewReader("body") }
	for name, c := range map[string]struct {
		method      string
		body        io.Reader
		spoil       func(*pool, *http.Request)
		tried, want string
	}{
		"GET":           {http.MethodGet, nil, nil, "012", ""},
		"PUT":           {http.MethodPut, text(), nil, "012", "body"},
		"POST":          {http.MethodPost, text(), nil, "0", "busy"},
		"one-shot body": {http.MethodPut, io.MultiReader(text()), nil, "0", "busy"},
		"no try left":   {http.MethodGet, nil, func(p *pool, _ *http.Request) { p.Tries = 2 }, "01", "busy"},
		"no member left": {http.MethodPut, text(), func(p *pool, _ *http.Request) {
			_ = p.cluster.MarkDown("2")
		}, "01", "busy"},
		"GetBody fails": {http.MethodPut, text(), func(_ *pool, req *http.Request) {
			req.GetBody = func() (io.ReadCloser, error) { return nil, io.ErrClosedPipe }
		}, "0", "busy"},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPool(t, busy, busy, echo)
			var asked []*countedBody
			p.RetryResponse = func(resp *http.Response) bool {
				if c.method == http.MethodPost {
					t.Error("RetryResponse is asked about a request that cannot go on")
				}
				said := peek(t, &resp.Body)
				body := &countedBody{Reader: resp.Body}
				resp.Body, asked = body, append(asked, body)
				return string(said) == "busy"
			}
			req, tried := p.request(c.method, "http://service/", c.body), p.noteTries()
			if c.spoil != nil {
				c.spoil(p, req)
			}
			resp := p.send(p.Transport, req)
			if resp.ContentLength > 0 {
				p.wantLoad("while the body is unread", 1)
			}
			if got := string(peek(t, &resp.Body)); got != c.want || *tried != c.tried {
				t.Errorf("got %q after members %.20s", got, *tried)
			}
			p.wantLoad("at the end", 0)
			for try, body := range asked {
				if got := body.closes.Load(); got != 1 {
					t.Errorf("the response to try %d was closed %d times", try, got)
				}
			}
		})
	}
}

// peek reads a body, and puts it back.
func peek(t *testing.T, body *io.ReadCloser) []byte {
	all, err := io.ReadAll(*body)
	testkit.Must(t, errors.Join(err, (*body).Close()))
	*body = io.NopCloser(bytes.NewReader(all))
	return all
}

func TestKeyMayReadTheBody(t *testing.T) {
	p := newPool(t, echo, echo)
	p.Key = func(r *http.Request) string {
		peek(t, &r.Body)
		return r.Header.Get("Key")
	}
	for _, want := range []string{"0", "1"} {
		for _, body := range []io.Reader{strings.NewReader("body"), io.MultiReader(strings.NewReader("body"))} {
			name, text, err := fetch(p.Transport, p.request(http.MethodPost, "/", body))
			if name != want || text != "body" {
				t.Errorf("member %q got %q: %v", name, text, err)
			}
		}
		p.servers[0].Close()
		p.CloseIdleConnections()
	}
}

// A lateContext's deadline has passed, and its timer has yet to fire.
type lateContext struct{ context.Context } //nolint:containedctx // it is one

func (lateContext) Deadline() (time.Time, bool) { return time.Unix(0, 0), true }

func TestTheCallersFaultIsNoMembers(t *testing.T) {
	closed := make(chan struct{})
	close(closed)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, spoil := range map[string]func(*http.Request){
		"header name":  func(r *http.Request) { r.Header["a b"] = []string{"c"} },
		"header value": func(r *http.Request) { r.Header.Set("A", "b\nc") },
		"trailer":      func(r *http.Request) { r.Trailer = http.Header{"A": {"b\nc"}} },
		"method":       func(r *http.Request) { r.Method = "A B" },
		"query":        func(r *http.Request) { r.URL.RawQuery = "a\nb" },
		"Cancel":       func(r *http.Request) { r.Cancel = closed }, //nolint:staticcheck // as Client does
		"context":      func(r *http.Request) { *r = *r.WithContext(cancelled) },
		"deadline":     func(r *http.Request) { *r = *r.WithContext(lateContext{t.Context()}) },
	} {
		t.Run(name, func(t *testing.T) {
			p := newPool(t, hello, hello)
			req, tried := p.get(), p.noteTries()
			spoil(req)
			if _, _, err := fetch(p.Transport, req); err == nil || *tried != "" {
				t.Errorf("got %v, after members %q", err, *tried)
			}
		})
	}
}

func TestAHeaderThatHTTP2RefusesIsNoMembersFault(t *testing.T) {
	p := newPoolBy(t, func(s *httptest.Server) {
		s.Config.MaxHeaderBytes = 1000
		startHTTP2(s)
	}, hello, hello)
	_, _, err := fetch(p.Transport, p.get()) // so that Base knows the limit
	testkit.Must(t, err)
	for cause, spoil := range map[string]func(*http.Request){
		"Upgrade":           func(r *http.Request) { r.Header.Set("Upgrade", "odd") },
		"Connection":        func(r *http.Request) { r.Header.Set("Connection", "odd") },
		"Transfer-Encoding": func(r *http.Request) { r.Header.Set("Transfer-Encoding", "odd") },
		"Host":              func(r *http.Request) { r.Host = "a b" },
		"Trailer":           func(r *http.Request) { r.Trailer = http.Header{"Content-Length": nil} },
		"limit":             func(r *http.Request) { r.Header.Set("A", strings.Repeat("a", 2000)) },
	} {
		req, tried := p.get(), p.noteTries()
		spoil(req)
		if _, _, err := fetch(p.Transport, req); err == nil || !strings.Contains(err.Error(), cause) || *tried != "" {
			t.Errorf("%s: got %v, after members %q", cause, err, *tried)
		}
	}
}

func TestAWrongLengthIsNoMembersFault(t *testing.T) {
	plain, h2 := newPool(t, echo, echo), newPoolBy(t, startHTTP2, echo, echo)
	for name, c := range map[string]struct {
		*pool
		spoil func(*http.Request)
	}{
		"too long":            {plain, func(r *http.Request) { r.ContentLength = 9 }},
		"too short":           {plain, func(r *http.Request) { r.ContentLength = 2 }},
		"too short in HTTP/2": {h2, func(r *http.Request) { r.ContentLength = 2 }},
		"no body":             {plain, func(r *http.Request) { r.Body = nil }},
	} {
		c.Observe = func(_ *http.Request, l lease, err error) {
			// Now and then net/http gives a response instead, or says only that it closed the connection.
			if err != nil && strings.Contains(strings.ToLower(err.Error()), "length") {
				t.Errorf("%s: member %s is blamed for %v", name, l.Name, err)
			}
		}
		req := c.request(http.MethodPut, "/", strings.NewReader("body"))
		c.spoil(req)
		_, _, _ = fetch(c.Transport, req)
	}
}

func TestARetryWithTimeLeftAddsNoBody(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	p := newPool(t, crash, echo)
	req := p.request(http.MethodPut, "/", strings.NewReader("body")).WithContext(ctx)
	req.Body, req.ContentLength = nil, 0 // GetBody stays
	if name, text, err := fetch(p.Transport, req); name != "1" || text != "" {
		t.Errorf("member %q got %q: %v", name, text, err)
	}
}

func TestNoRetryOnceCancelIsClosed(t *testing.T) {
	cancel := make(chan struct{})
	p := newPool(t, func(_ http.ResponseWriter, r *http.Request) {
		close(cancel)
		<-r.Context().Done()
	}, hello)
	req, tried := p.get(), p.noteTries()
	req.Cancel = cancel //nolint:staticcheck // as Client.Timeout does, before the context is done
	if _, _, err := fetch(p.Transport, req); err == nil || *tried != "0" {
		t.Errorf("got %v, after members %q", err, *tried)
	}
}

// goAway plays an HTTP/2 server that shuts down when a request comes. It says that it
// has processed the streams up to last; the request is stream 1.
func goAway(s *httptest.Server, last byte) {
	s.Config.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){}
	s.Config.TLSNextProto["h2"] = func(_ *http.Server, conn *tls.Conn, _ http.Handler) {
		const preface, headers, settings, goAway = 24, 1, 4, 7
		_, _ = io.CopyN(io.Discard, conn, preface)
		_, _ = conn.Write([]byte{0, 0, 0, settings, 0, 0, 0, 0, 0})
		for frame := make([]byte, 9); frame[3] != headers; {
			if _, err := io.ReadFull(conn, frame); err != nil {
				return
			}
			_, _ = io.CopyN(io.Discard, conn, int64(frame[1])<<8|int64(frame[2]))
		}
		_ = s.Listener.Close()
		_, _ = conn.Write([]byte{0, 0, 8, goAway, 0, 0, 0, 0, 0, 0, 0, 0, last, 0, 0, 0, 0})
		_ = conn.CloseWrite()
		_, _ = io.Copy(io.Discard, conn)
	}
}

func TestAPostGoesOnIfGoAwaySaysThatItWasNotProcessed(t *testing.T) {
	for last, want := range []string{"body", ""} {
		first := true
		p := newPoolBy(t, func(s *httptest.Server) {
			if first {
				goAway(s, byte(last))
			}
			first = false
			startHTTP2(s)
		}, echo, echo)
		_, got, err := fetch(p.Transport, p.request(http.MethodPost, "/", strings.NewReader("body")))
		if got != want || (err == nil) != (want != "") {
			t.Errorf("last stream %d: got %q, %v", last, got, err)
		}
	}
}
