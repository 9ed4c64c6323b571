package chashhttp

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"time"

	"github.com/chash/chash"
)

// An outbound makes a copy of the caller's request for each try, and knows when
// another try is safe.
type outbound struct {
	req   *http.Request
	body  io.ReadCloser // for the next try; nil once a try has it
	guard *guard        // of the last try; nil if the request may be sent twice
}

// to returns the request for a try at member, through base.
func (o *outbound) to(member *url.URL, base http.RoundTripper) (*http.Request, error) {
	u, err := under(member, *o.req.URL)
	if err != nil {
		return nil, err
	}
	ctx, body := o.req.Context(), o.body
	o.body = nil
	if !o.repeatable() {
		_, standard := base.(*http.Transport)
		o.guard = &guard{careful: standard && !o.irreplaceable()}
		ctx = o.guard.watch(ctx)
	}
	if o.irreplaceable() {
		o.guard.body, body = body, o.guard
	}

	req := o.req.WithContext(ctx)
	req.URL, req.Body, req.Host = u, body, cmp.Or(o.req.Host, o.req.URL.Host)
	if req.Header == nil {
		req.Header = http.Header{}
	}
	return req, nil
}

// rewind readies the request for another try after err, and reports whether that is safe and wanted.
func (o *outbound) rewind(err error) bool {
	if abandoned(o.req) != nil || o.guard != nil && !o.guard.recall(err) {
		return false
	}
	if !o.hasBody() || o.req.GetBody == nil {
		o.body = o.req.Body
		return true
	}
	body, err := o.req.GetBody()
	if err != nil {
		return false
	}
	o.body = body
	return true
}

// close sees to it that the body is closed, as a RoundTripper must.
func (o *outbound) close() {
	if o.body != nil {
		_ = o.body.Close()
	}
	if o.guard != nil {
		o.guard.commit()
	}
}

func (o *outbound) hasBody() bool { return o.req.Body != nil && o.req.Body != http.NoBody }

func (o *outbound) irreplaceable() bool { return o.hasBody() && o.req.GetBody == nil }

// repeatable reports whether the request is safe to send twice.
func (o *outbound) repeatable() bool { return idempotent(o.req) && !o.irreplaceable() }

func idempotent(req *http.Request) bool {
	switch req.Method {
	case "", http.MethodGet, http.MethodHead, http.MethodOptions, http.MethodTrace, http.MethodPut, http.MethodDelete:
		return true
	}
	_, keyed := req.Header["Idempotency-Key"] // a nil value counts, and is not sent
	_, xKeyed := req.Header["X-Idempotency-Key"]
	return keyed || xKeyed
}

// abandoned says why the caller no longer waits, if so. The context's error alone would come
// too late: Client.Timeout closes Cancel from one timer, and ends the context from another.
func abandoned(req *http.Request) error {
	if deadline, ok := req.Context().Deadline(); ok && time.Until(deadline) <= 0 {
		return cmp.Or(context.Cause(req.Context()), context.DeadlineExceeded)
	}
	select {
	case <-req.Cancel: //nolint:staticcheck // deprecated, but Client still uses it
		return context.Canceled
	default:
		return context.Cause(req.Context())
	}
}

// isCallersFault reports whether a try that ended in err would do so at any member.
func isCallersFault(err error, req *http.Request, trailer http.Header) bool {
	return errors.Is(err, chash.ErrInvalidOption) || refusal.MatchString(err.Error()) || invalid(req, trailer)
}

// refusal matches the errors for a header or a length that net/http checks only once it has a connection.
var refusal = regexp.MustCompile(`http2: (invalid (\S+ request|Host) header|request (header list|body) larger)|` +
	`invalid Trailer key|http: (Request\.)?ContentLength=`)

// invalid reports whether net/http would send req to no server, as for a line break in a header.
// Such errors have no type, so it asks a Transport that stops where it would look for a connection.
func invalid(req *http.Request, trailer http.Header) bool {
	passed := errors.New("passed")
	checker := http.Transport{Proxy: func(*http.Request) (*url.URL, error) { return nil, passed }}
	u := &url.URL{Scheme: "http", Host: req.URL.Host, RawQuery: req.URL.RawQuery}
	head := &http.Request{Method: req.Method, URL: u, Host: req.Host, Header: req.Header, Trailer: trailer}
	_, err := checker.RoundTrip(head)
	return !errors.Is(err, passed) || head.Write(io.Discard) != nil
}
