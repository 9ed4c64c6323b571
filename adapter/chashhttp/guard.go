package chashhttp

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptrace"
	"sync"
)

// A guard watches one try of a request that must not be sent twice. The error
// cannot tell whether it was sent: a failed TLS handshake and a hang-up after
// delivery may both be an EOF.
//
// It also stands in for a body that GetBody cannot replace. Base closes a body even
// if it never connects, so the guard puts that off while another try is possible.
// Base may call Read and Close from other goroutines, and after it has returned.
type guard struct {
	body    io.ReadCloser // nil unless it stands in
	careful bool          // Base seeks a second connection only if the first one's server did nothing
	trace   httptrace.ClientTrace

	mu         sync.Mutex
	connecting bool // Base has sought a connection
	committed  bool // this try is the last
	closed     bool // this try may read no more
}

// watch returns the context for the try.
func (g *guard) watch(ctx context.Context) context.Context {
	g.trace.GetConn = func(string) {
		g.mu.Lock()
		defer g.mu.Unlock()
		g.connecting = true
		if g.careful { // as after a GOAWAY
			g.committed = false
		}
	}
	g.trace.GotConn = func(httptrace.GotConnInfo) { g.commit() }
	return httptrace.WithClientTrace(ctx, &g.trace)
}

// recall takes the request back from a try that ended in err, if it surely sent
// nothing. A Base that ignores traces has only its error to show for that.
func (g *guard) recall(err error) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	var op *net.OpError
	dialing := g.connecting || errors.As(err, &op) && op.Op == "dial"
	if g.committed || !dialing {
		return false
	}
	g.closed, g.body = true, nil
	return true
}

func (g *guard) Read(p []byte) (int, error) {
	g.mu.Lock()
	if g.closed {
		g.mu.Unlock()
		return 0, http.ErrBodyReadAfterClose
	}
	g.committed = true
	body := g.body
	g.mu.Unlock()
	return body.Read(p)
}

func (g *guard) Close() error { return g.set(&g.closed) }

func (g *guard) commit() { _ = g.set(&g.committed) }

// set sets committed or closed, and closes the body once both hold.
func (g *guard) set(flag *bool) error {
	g.mu.Lock()
	*flag = true
	var due io.Closer
	if g.committed && g.closed {
		due, g.body = g.body, nil
	}
	g.mu.Unlock()
	if due == nil {
		return nil
	}
	return due.Close()
}
