package chashhttp

import (
	"cmp"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
)

// An outbound makes a copy of the caller's request for each try, and knows when
// another try is safe.
type outbound struct {
	req   *http.Request
	body  io.ReadCloser // for the next try; nil once a try has it
	guard *guard        // of the last try; nil if the request may be sent twice
}

// to returns the request for a try at member.
func (o *outbound) to(member *url.URL) *http.Request {
	ctx, body := o.req.Context(), o.body
	o.body = nil
	irreplaceable := o.hasBody() && o.req.GetBody == nil
	if irreplaceable || !idempotent(o.req) {
		o.guard = new(guard)
		ctx = o.guard.watch(ctx)
	}
	if irreplaceable {
		o.guard.body, body = body, o.guard
	}

	req, u := o.req.WithContext(ctx), *o.req.URL
	req.URL, req.Body = &u, body
	(&httputil.ProxyRequest{Out: req}).SetURL(member)
	req.Host = cmp.Or(o.req.Host, o.req.URL.Host)
	return req
}

// rewind readies the request for another try after err, and reports whether that is safe.
func (o *outbound) rewind(err error) bool {
	if o.guard != nil && !o.guard.recall(err) {
		return false
	}
	o.guard = nil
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

func idempotent(req *http.Request) bool {
	switch req.Method {
	case "", http.MethodGet, http.MethodHead, http.MethodOptions, http.MethodTrace, http.MethodPut, http.MethodDelete:
		return true
	}
	_, keyed := req.Header["Idempotency-Key"] // a nil value counts, and is not sent
	_, xKeyed := req.Header["X-Idempotency-Key"]
	return keyed || xKeyed
}
