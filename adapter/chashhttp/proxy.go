package chashhttp

import (
	"cmp"
	"fmt"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync"

	"github.com/chash/chash"
)

// send has base send req to the host of its URL, and to no other. That takes care with plain HTTP:
// net/http asks a forward proxy for the server in the Host header, and garbles the target of a CONNECT.
func send(base http.RoundTripper, req *http.Request) (*http.Response, error) {
	host, connect := cmp.Or(req.Host, req.URL.Host), req.Method == http.MethodConnect
	t, standard := base.(*http.Transport)
	if req.URL.Scheme != "http" || host == req.URL.Host && !connect || standard && t.Proxy == nil {
		return base.RoundTrip(req)
	}
	if standard {
		switch proxy, _ := t.Proxy(req); { // RoundTrip reports an error
		case proxy == nil:
		case strings.HasPrefix(proxy.Scheme, "socks5"): // it tunnels to the URL's host
			return base.RoundTrip(req)
		case !connect:
			req.Host = ""
			return base.RoundTrip(req)
		}
	}

	d := &detour{member: net.JoinHostPort(req.URL.Hostname(), portOf(req.URL, "http")), host: host}
	trace := &httptrace.ClientTrace{GetConn: d.getConn, GotConn: d.gotConn, WroteHeaderField: d.wroteHeader}
	resp, err := base.RoundTrip(req.WithContext(httptrace.WithClientTrace(req.Context(), trace)))
	d.mu.Lock()
	defer d.mu.Unlock()
	if err != nil && d.err != nil {
		return nil, d.err
	}
	return resp, err
}

// A detour watches a request that no proxy may get. If Base begins to write it to another
// address than the member's, the detour cuts the connection before the header is whole.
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
	if !spells(address, d.member) {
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
	if !spells(values[0], d.host) {
		d.via = "" // a request of Base's own, as for a token
		return
	}
	_ = d.conn.Close()
	d.err = fmt.Errorf("%w: Base connects to %s, where a proxy would not take a request for %q to the member %s: "+
		"use no proxy, or, unless the method is CONNECT, clear the request's Host and URL.Host",
		chash.ErrInvalidOption, d.via, d.host, d.member)
}

// spells reports whether sent is host, as it is or as net/http writes it: in ASCII, and with no zone.
func spells(sent, host string) bool {
	if sent == host {
		return true
	}
	var head strings.Builder
	_ = (&http.Request{Host: host, URL: new(url.URL)}).Write(&head)
	return strings.Contains(head.String(), "\nHost: "+sent+"\r")
}
