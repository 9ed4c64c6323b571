// Package chashhttp sends each HTTP request to the server that owns its key. Its
// [Transport] fits an [http.Client] and an [net/http/httputil.ReverseProxy].
package chashhttp

import (
	"cmp"
	"errors"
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
// and query of that URL go before the request's own. TLS checks the member's host
// name, unless Base sets another. The Host header stays the caller's: Request.Host,
// or else the host of Request.URL. If both are empty, it is the member's.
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
// request with an Idempotency-Key or X-Idempotency-Key header. A response is never
// a reason to retry, whatever its status.
type Transport struct {
	// Router picks among members whose values are URLs, such as http://10.0.0.1:8080.
	Router *chash.Router[*url.URL]

	// Key returns a request's key. Requests whose key is empty are spread at random.
	Key func(*http.Request) string

	// Base sends the requests. Nil means [http.DefaultTransport].
	Base http.RoundTripper

	// Tries is the most members that one request is offered to. 0 means 3.
	Tries int

	// Observe, if set, is called after each try with the caller's request, the
	// member's lease, and nil if a response has begun, or else the error. Not every
	// error is the member's fault: the caller may have hung up. Observe may be called
	// concurrently, and may change the cluster.
	Observe func(req *http.Request, lease chash.Lease[*url.URL], err error)

	_ struct{}
}

// RoundTrip implements [http.RoundTripper]. If every try fails, it returns the last
// one's error. If no member is up to try, the error wraps [chash.ErrNoNodes].
func (t *Transport) RoundTrip(req *http.Request) (*http.Response, error) {
	out := outbound{req: req, body: req.Body}
	defer out.close()
	if err := t.check(req); err != nil {
		return nil, err
	}
	key := t.Key(req)
	if key == "" {
		key = strconv.FormatUint(rand.Uint64(), 32)
	}

	var tried []string
	err := errNoneUp
	for {
		lease, ok := t.Router.AcquireExcept(key, tried...)
		if !ok {
			return nil, err
		}
		var resp *http.Response
		resp, err = t.try(lease, &out)
		if err == nil {
			return resp, nil
		}
		tried = append(tried, lease.Name)
		misconfigured := errors.Is(err, chash.ErrInvalidOption) // a retry would hide that
		if misconfigured || len(tried) == cmp.Or(t.Tries, defaultTries) || req.Context().Err() != nil {
			return nil, err
		}
		if !out.rewind(err) {
			return nil, err
		}
	}
}

// try sends the request to one member. It releases the lease, even in a panic,
// unless it returns a response, whose body then holds it.
func (t *Transport) try(lease chash.Lease[*url.URL], out *outbound) (*http.Response, error) {
	var resp *http.Response
	served := false
	defer func() {
		if !served {
			lease.Release()
			discard(resp)
		}
	}()

	err := checkURL(lease.Member)
	if err == nil {
		resp, err = t.base().RoundTrip(out.to(lease.Value))
	}
	if t.Observe != nil {
		t.Observe(out.req, lease, err)
	}
	if err != nil {
		return nil, err
	}
	resp.Body = holding(out.req.Context(), resp.Body, lease)
	served = true
	return resp, nil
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
	return nil
}

func checkURL(m chash.Member[*url.URL]) error {
	switch u := m.Value; {
	case u == nil || u.Scheme == "" || u.Host == "":
		return fmt.Errorf("%w: member %q needs a URL with a scheme and a host", chash.ErrInvalidOption, m.Name)
	case u.User != nil:
		return fmt.Errorf("%w: the URL of member %q has a user, which would not be sent: set a header instead",
			chash.ErrInvalidOption, m.Name)
	}
	return nil
}
