package chashhttp_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"testing"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter/chashhttp"
	"github.com/chash/chash/internal/testkit"
)

// Base answers at once and allocates nothing, so all the time is what Transport adds.
// A proxy's requests have a context that can be cancelled, and a trace.
func BenchmarkTransport(b *testing.B) {
	var members []member
	for _, n := range testkit.Nodes(10) {
		members = append(members, member{Name: n.Name, Value: &url.URL{Scheme: "http", Host: n.Name}})
	}
	cluster, err := chash.NewCluster(chash.Table{}, members...)
	testkit.Must(b, err)
	router, err := chash.NewRouter(cluster, 1.25)
	testkit.Must(b, err)

	keys, body := testkit.Keys(testkit.KeyCount), io.NopCloser(strings.NewReader(""))
	var resp http.Response
	var i int
	transport := &chashhttp.Transport{
		Router: router,
		Key:    func(*http.Request) string { return keys[i%testkit.KeyCount] },
		Base: roundTripFunc(func(*http.Request) (*http.Response, error) {
			resp.Body = body
			return &resp, nil
		}),
	}
	proxied := httptrace.WithClientTrace(b.Context(), new(httptrace.ClientTrace))
	for _, c := range []struct {
		name, method string
		ctx          context.Context
		body         io.Reader
	}{
		{"client/GET", http.MethodGet, context.Background(), nil},
		{"client/POST", http.MethodPost, context.Background(), strings.NewReader("x")},
		{"proxy/GET", http.MethodGet, proxied, nil},
		{"proxy/POST", http.MethodPost, proxied, body},
	} {
		b.Run(c.name, func(b *testing.B) {
			req, err := http.NewRequestWithContext(c.ctx, c.method, "http://service/path", c.body)
			testkit.Must(b, err)
			b.ReportAllocs()
			for b.Loop() {
				i++
				resp, err := transport.RoundTrip(req)
				if err != nil {
					b.Fatal(err)
				}
				_ = resp.Body.Close()
			}
		})
	}
}
