package chashhttp

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/chash/chash"
)

// An attempt is one try: its lease, and the response or the error.
type attempt struct {
	lease chash.Lease[*url.URL]
	resp  *http.Response
	err   error
}

// result returns the outcome. A response takes the lease with it.
func (a *attempt) result(ctx context.Context) (*http.Response, error) {
	if a.err != nil {
		return nil, a.err
	}
	resp := a.resp
	resp.Body = holding(ctx, resp.Body, a.lease)
	*a = attempt{}
	return resp, nil
}

// end gives up the lease and the response, unless the caller has got them.
func (a *attempt) end() {
	a.lease.Release()
	if a.resp != nil && a.resp.Body != nil {
		_ = a.resp.Body.Close()
	}
}

// holding returns a body that holds the lease until it ends or ctx is done. Close
// alone would not do: a ReverseProxy skips it if its ModifyResponse panics, or if
// the member switches to the wrong protocol.
func holding(ctx context.Context, body io.ReadCloser, lease chash.Lease[*url.URL]) io.ReadCloser {
	if body == nil || body == http.NoBody {
		lease.Release()
		return body
	}
	b := &leasedBody{body: body, lease: lease}
	if ctx.Done() != nil {
		b.unwatch = context.AfterFunc(ctx, func() { b.lease.Release() })
	}
	if w, ok := body.(io.Writer); ok {
		return upgradedBody{b, w}
	}
	return b
}

type leasedBody struct {
	body    io.ReadCloser
	lease   chash.Lease[*url.URL]
	unwatch func() bool // nil if the context is never done
}

func (b *leasedBody) Read(p []byte) (int, error) {
	n, err := b.body.Read(p)
	if err != nil {
		b.release()
	}
	return n, err
}

func (b *leasedBody) Close() error {
	b.release()
	return b.body.Close()
}

func (b *leasedBody) release() {
	b.lease.Release()
	if b.unwatch != nil {
		b.unwatch()
	}
}

// An upgradedBody is the connection that follows 101 Switching Protocols.
type upgradedBody struct {
	*leasedBody
	io.Writer
}

// CloseWrite lets a ReverseProxy pass on that its client has no more to send.
func (b upgradedBody) CloseWrite() error {
	if conn, ok := b.Writer.(interface{ CloseWrite() error }); ok {
		return conn.CloseWrite()
	}
	return fmt.Errorf("CloseWrite: %w", http.ErrNotSupported)
}
