package chashhttp

import (
	"cmp"
	"fmt"
	"net"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync"
	"unicode"

	"github.com/chash/chash"
)

// send has base send req to the host of its URL, and to no other. That takes care with
// plain HTTP, as net/http asks a forward proxy for the server in the Host header.
func send(base http.RoundTripper, req *http.Request) (*http.Response, error) {
	if req.URL.Scheme != "http" || req.Host == "" || req.Host == req.URL.Host {
		return base.RoundTrip(req)
	}
	if t, ok := base.(*http.Transport); ok && t.Proxy != nil {
		if proxy, _ := t.Proxy(req); proxy != nil { // RoundTrip reports an error
			if !strings.HasPrefix(proxy.Scheme, "socks5") { // which tunnels to the URL's host
				req.Host = ""
			}
			return base.RoundTrip(req)
		}
	}

	d := &detour{member: net.JoinHostPort(req.URL.Hostname(), cmp.Or(req.URL.Port(), "80")), host: req.Host}
	trace := &httptrace.ClientTrace{GetConn: d.getConn, GotConn: d.gotConn, WroteHeaderField: d.wroteHeader}
	resp, err := base.RoundTrip(req.WithContext(httptrace.WithClientTrace(req.Context(), trace)))
	d.mu.Lock()
	defer d.mu.Unlock()
	if err != nil && d.err != nil {
		return nil, d.err
	}
	return resp, err
}

// A detour watches a Base whose proxy cannot be asked for. If that begins to write the request
// to another address than the member's, it cuts the connection before the header is whole.
type detour struct {
	member, host string // the member's address, and the request's Host

	mu   sync.Mutex
	via  string // the other address
	conn net.Conn
	err  error
}

func (d *detour) getConn(address string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if address != d.member {
		d.via = address
	}
}

func (d *detour) gotConn(info httptrace.GotConnInfo) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.conn = info.Conn
}

func (d *detour) wroteHeader(name string, values []string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.via == "" || d.conn == nil || name != "Host" && name != ":authority" {
		return
	}
	// net/http drops a zone from the Host, and encodes what is not ASCII.
	respelt := strings.ContainsFunc(d.host, func(r rune) bool { return r == '%' || r > unicode.MaxASCII })
	if values[0] != d.host && !respelt {
		d.via = "" // a request of Base's own, as for a token
		return
	}
	_ = d.conn.Close()
	d.err = fmt.Errorf("%w: Base connects to %s, and a proxy there would ask %q in place of the member at %s: "+
		"use no proxy, or clear the request's Host and URL.Host", chash.ErrInvalidOption, d.via, d.host, d.member)
}
