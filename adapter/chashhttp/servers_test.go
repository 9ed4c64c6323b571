package chashhttp_test

import (
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter/chashhttp"
	"github.com/chash/chash/internal/testkit"
)

type (
	member = chash.Member[*url.URL]
	lease  = chash.Lease[*url.URL]
)

type roundTripFunc func(*http.Request) (*http.Response, error)

func (f roundTripFunc) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

// A pool is servers on loopback, named "0", "1" and so on, and a Transport to them
// that takes the key from the header Key. When the test ends, it checks that no
// lease and no goroutine is left.
type pool struct {
	*testing.T
	*chashhttp.Transport
	base    *http.Transport
	cluster *chash.Cluster[*url.URL]
	members []member
	servers []*httptest.Server
	lookups sync.Map // an *atomic.Int64 for each key
}

// newServer returns an unstarted server that may be closed and then called: no other takes its port.
// Like httptest's, it panics if it cannot listen.
func newServer(handler http.HandlerFunc) *httptest.Server {
	l, err := testkit.Listen("127.0.0.1")
	if err != nil {
		panic(err)
	}
	return &httptest.Server{Listener: l, Config: &http.Server{Handler: handler, ErrorLog: log.New(io.Discard, "", 0)}}
}

func newPool(t *testing.T, handlers ...http.HandlerFunc) *pool {
	return newPoolBy(t, (*httptest.Server).Start, handlers...)
}

func newPoolBy(t *testing.T, start func(*httptest.Server), handlers ...http.HandlerFunc) *pool {
	p := &pool{T: t}
	goroutines := runtime.NumGoroutine()
	for i, handler := range handlers {
		name := strconv.Itoa(i)
		s := newServer(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Member", name)
			handler(w, r)
		})
		start(s)
		p.servers = append(p.servers, s)
		p.members = append(p.members, member{Name: name, Value: p.parse(s.URL)})
	}
	var err error
	p.cluster, err = chash.NewCluster(chash.Rendezvous{Hash: p.hash}, p.members...)
	testkit.Must(t, err)
	router, err := chash.NewRouter(p.cluster, 1.25)
	testkit.Must(t, err)
	p.base = p.servers[0].Client().Transport.(*http.Transport).Clone()
	p.Transport = &chashhttp.Transport{
		Router: router,
		Key:    func(r *http.Request) string { return r.Header.Get("Key") },
		Base:   p.base,
	}
	t.Cleanup(func() {
		p.eventually("all leases end", func() bool { return p.load() == 0 })
		p.CloseIdleConnections()
		for _, s := range p.servers {
			stuck := time.AfterFunc(10*time.Second, func() {
				t.Error("a response was left open")
				s.CloseClientConnections()
			})
			s.Close()
			stuck.Stop()
		}
		p.eventually("all goroutines end", func() bool { return runtime.NumGoroutine() <= goroutines })
	})
	return p
}

// hash sees the key of every try. If a request is retried without end, it ends the
// whole run, as the Examples would hang too.
func (p *pool) hash(key string) uint64 {
	count, _ := p.lookups.LoadOrStore(key, new(atomic.Int64))
	isName := len(key) == 1 // those are hashed at each change of the list
	if !isName && count.(*atomic.Int64).Add(1) > 500 {
		panic("the key " + key + " is tried again and again")
	}
	return chash.XXHash(key)
}

func (p *pool) parse(rawURL string) *url.URL {
	u, err := url.Parse(rawURL)
	testkit.Must(p.T, err)
	return u
}

// restart serves again at the address of a server that was closed.
func (p *pool) restart(i int) {
	l, err := net.Listen("tcp", p.members[i].Value.Host)
	testkit.Must(p.T, err)
	p.servers[i] = &httptest.Server{Listener: l, Config: &http.Server{Handler: p.servers[i].Config.Handler}}
	p.servers[i].Start()
}

// proxy starts a ReverseProxy over the Transport.
func (p *pool) proxy(modify func(*http.Response) error) *httptest.Server {
	quiet := log.New(io.Discard, "", 0)
	s := httptest.NewUnstartedServer(&httputil.ReverseProxy{
		Rewrite:        (*httputil.ProxyRequest).SetXForwarded,
		Transport:      p.Transport,
		ModifyResponse: modify,
		ErrorLog:       quiet,
	})
	s.Config.ErrorLog = quiet
	s.Start()
	p.Cleanup(s.Close)
	return s
}

func (p *pool) load() (sum int) {
	for _, m := range p.members {
		sum += p.Router.Load(m.Name)
	}
	return sum
}

func (p *pool) wantLoad(when string, want int) {
	p.Helper()
	if got := p.load(); got != want {
		p.Errorf("%s: %d leases, want %d", when, got, want)
	}
}

func (p *pool) eventually(what string, done func() bool) {
	p.Helper()
	for deadline := time.Now().Add(10 * time.Second); !done(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			p.Errorf("gave up waiting until %s", what)
			return
		}
	}
}

// request returns a request whose key ranks the members in list order.
func (p *pool) request(method, rawURL string, body io.Reader) *http.Request {
	req, err := http.NewRequest(method, rawURL, body)
	testkit.Must(p.T, err)
	for i := 0; req.Header.Get("Key") == ""; i++ {
		key, inOrder := "key"+strconv.Itoa(i), true
		for at, m := range p.cluster.Replicas(nil, key, len(p.members)) {
			inOrder = inOrder && m.Name == p.members[at].Name
		}
		if inOrder {
			req.Header.Set("Key", key)
		}
	}
	return req
}

func (p *pool) get() *http.Request { return p.request(http.MethodGet, "http://service/", nil) }

// send returns the response to a request, with its body unread.
func (p *pool) send(via http.RoundTripper, req *http.Request) *http.Response {
	p.Helper()
	resp, err := via.RoundTrip(req)
	testkit.Must(p.T, err)
	return resp
}

// fetch returns the member that answered, and what it said.
func fetch(via http.RoundTripper, req *http.Request) (name, text string, err error) {
	resp, err := (&http.Client{Transport: via}).Do(req)
	if err != nil {
		return "", "", err
	}
	defer func() { _ = resp.Body.Close() }()
	all, err := io.ReadAll(resp.Body)
	return resp.Header.Get("Member"), string(all), err
}

// memberFor returns the member that answers a key.
func (p *pool) memberFor(key string) string {
	req := &http.Request{URL: &url.URL{Path: "/"}, Header: http.Header{"Key": {key}}}
	name, _, err := fetch(p.Transport, req)
	if err != nil {
		p.Errorf("key %q: %v", key, err)
	}
	return name
}

func hello(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "hello") }

func echo(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	_, _ = w.Write(body)
}

// crash takes the whole request, and hangs up.
func crash(_ http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body)
	panic(http.ErrAbortHandler)
}

// stream begins a response that never ends.
func stream(w http.ResponseWriter, r *http.Request) {
	hello(w, r)
	_ = http.NewResponseController(w).Flush()
	<-r.Context().Done()
}

// shout switches protocols, reads to the end, and answers in capitals.
func shout(w http.ResponseWriter, _ *http.Request) {
	conn, buffered, err := http.NewResponseController(w).Hijack()
	if err != nil {
		panic(err)
	}
	defer func() { _ = conn.Close() }()
	_, _ = io.WriteString(conn, "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: shout\r\n\r\n")
	all, _ := io.ReadAll(buffered)
	_, _ = io.WriteString(conn, strings.ToUpper(string(all)))
}

func startHTTP2(s *httptest.Server) {
	s.EnableHTTP2 = true
	s.StartTLS()
}
