// Package chashhttp sends each HTTP request to the server that owns its key. Its
// [Transport] fits an [http.Client] and a [net/http/httputil.ReverseProxy].
package chashhttp

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"

	"github.com/chash/chash"
)

const defaultTries = 3

var errNoneUp = fmt.Errorf("%w: no member is up", chash.ErrNoNodes)

// A Transport is an [http.RoundTripper] that sends each request to the member that
// a [chash.Router] picks for its key, whatever host the request names. It is safe
// for concurrent use, and its fields must not change once it is in use.
//
// # The request
//
// The member gets a copy, with the scheme and host of the member's URL. Any path
// and query of that URL go before the request's own. A request fails if a "..", even
// an escaped one, would leave that path. The member's path and query are taken off
// a response's Location, so that a redirect can be followed.
//
// TLS checks the member's host name, unless Base has a TLSClientConfig.ServerName. The
// Host header stays the caller's: Request.Host, or else the host of Request.URL. If both
// are empty, it is the member's.
//
// # Forward proxies
//
// A forward proxy, such as HTTP_PROXY names, picks a plain HTTP server by the Host header.
// So it is sent the member's. If Base is a wrapper around an [http.Transport], its proxy shows
// only when it connects to another address than the member's, and a request with another Host
// then fails. The wrapper must pass on the request's context, which is how that is seen.
// It must also leave Host alone: if it rewrites that, the proxy goes unseen, and is asked for the new Host.
// A CONNECT request through such a proxy always fails.
//
// # The lease
//
// A request counts toward its member's load until the response's body has been
// read to its end or closed, or the request's context is done. That holds for an
// upgraded connection too, whose body stays writable.
//
// # Retries
//
// After an error, the next member gets the request if Base never got a connection
// for it. Otherwise that takes an idempotent request with no body, or with GetBody.
// Idempotent are GET, HEAD, OPTIONS, TRACE, PUT and DELETE, and, as in net/http, any
// request with an Idempotency-Key or X-Idempotency-Key header. If Base is an [http.Transport],
// a POST with GetBody also goes on when an HTTP/2 GOAWAY says that it was not processed.
//
// A response is a reason to retry only if RetryResponse says so. A request goes no
// further once it is cancelled or has timed out, or if net/http finds it invalid. That
// includes a header that only HTTP/2 refuses, such as most values of Upgrade.
type Transport struct {
	// Router picks among members whose values are URLs, such as http://10.0.0.1:8080.
	Router *chash.Router[*url.URL]

	// Key returns a request's key. Requests whose key is empty are spread at random.
	// If Key reads the body, it must close it, and set Body to one with the same bytes.
	Key func(*http.Request) string

	// Base sends the requests. Nil means [http.DefaultTransport].
	Base http.RoundTripper

	// Tries is the most members that one request is offered to. 0 means 3.
	Tries int

	// RetryResponse, if set, reports whether a response, such as a 503, calls for another member.
	// Only a request that is safe to send twice goes on. If it is not, or no try or member is left,
	// the caller gets that response. So RetryResponse must put back what it reads of the body.
	// Once the request has gone on, the response is lost, even if the next try ends in an error.
	RetryResponse func(*http.Response) bool

	// Observe, if set, is called after each try with the caller's request, the
	// member's lease, and nil if a response has begun, or else the error. Not every
	// error is the member's fault: the caller may have hung up. An invalid request is
	// no try. Observe may be called concurrently, and may change the cluster.
	Observe func(req *http.Request, lease chash.Lease[*url.URL], err error)

	_ struct{}
}

// RoundTrip implements [http.RoundTripper]. It returns the last try's response or
// error. If no member is up to try, the error wraps [chash.ErrNoNodes].
func (t *Transport) RoundTrip(req *http.Request) (*http.Response, error) {
	out := outbound{req: req, body: req.Body}
	defer out.close()
	if err := t.check(req); err != nil {
		return nil, err
	}
	key := t.Key(req)
	out.body = req.Body // Key may have replaced it
	if key == "" {
		key = strconv.FormatUint(rand.Uint64(), 32)
	}

	last := attempt{err: errNoneUp}
	defer last.end() // even in a panic
	var tried []string
	for {
		lease, ok := t.Router.AcquireExcept(key, tried...)
		if !ok {
			break
		}
		last.end()
		last = attempt{lease: lease}
		if err := t.try(&last, &out); err != nil {
			return nil, err
		}
		if len(tried)+1 == cmp.Or(t.Tries, defaultTries) || !t.callsForAnother(&last, &out) || !out.rewind(last.err) {
			break
		}
		tried = append(tried, lease.Name)
	}
	return last.result(req.Context())
}

// try sends the request to the member of a, and leaves the outcome there. It returns
// an error if the request or the configuration is at fault, which a retry would hide.
func (t *Transport) try(a *attempt, out *outbound) error {
	if err := checkURL(a.lease.Member); err != nil {
		t.observe(out.req, a.lease, err)
		return err
	}
	req, err := out.to(a.lease.Value, t.base())
	if err != nil {
		return err
	}
	trailer := req.Trailer.Clone() // a body may fill it, even after Base has returned
	a.resp, a.err = send(t.base(), req)
	if a.err != nil && isCallersFault(a.err, req, trailer) {
		return a.err
	}
	t.observe(out.req, a.lease, a.err)
	if a.err == nil {
		relocate(a.resp.Header, a.lease.Value, req.Host)
	}
	return nil
}

func (t *Transport) observe(req *http.Request, lease chash.Lease[*url.URL], err error) {
	if t.Observe != nil {
		t.Observe(req, lease, err)
	}
}

func (t *Transport) callsForAnother(a *attempt, out *outbound) bool {
	return a.err != nil || t.RetryResponse != nil && out.repeatable() && t.RetryResponse(a.resp)
}

// CloseIdleConnections calls that method of Base, if it has one.
func (t *Transport) CloseIdleConnections() {
	(&http.Client{Transport: t.base()}).CloseIdleConnections()
}

func (t *Transport) base() http.RoundTripper {
	if t.Base == nil {
		return http.DefaultTransport
	}
	return t.Base
}

func (t *Transport) check(req *http.Request) error {
	switch {
	case t.Router == nil:
		return fmt.Errorf("%w: the Transport has no Router", chash.ErrInvalidOption)
	case t.Key == nil:
		return fmt.Errorf("%w: the Transport has no Key", chash.ErrInvalidOption)
	case t.Tries < 0:
		return fmt.Errorf("%w: Tries is %d, and must not be negative", chash.ErrInvalidOption, t.Tries)
	case req.URL == nil:
		return fmt.Errorf("%w: the request has no URL", chash.ErrInvalidOption)
	}
	return abandoned(req)
}
