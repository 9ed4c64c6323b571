package chashhttp_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"time"

	"github.com/chash/chash"
	"github.com/chash/chash/adapter/chashhttp"
)

// A reverse proxy sends each user to one server, and to the next if that is gone.
func Example() {
	a, b := serve("a"), serve("b")
	defer a.Close()
	defer b.Close()
	urlA, _ := url.Parse(a.URL)
	urlB, _ := url.Parse(b.URL)

	cluster, err := chash.NewCluster(chash.MultiProbe{},
		chash.Member[*url.URL]{Name: "a", Value: urlA},
		chash.Member[*url.URL]{Name: "b", Value: urlB})
	if err != nil {
		panic(err)
	}
	router, err := chash.NewRouter(cluster, 1.25)
	if err != nil {
		panic(err)
	}
	router.SetHeadroom(4) // so that light traffic stays with its owners

	transport := &chashhttp.Transport{
		Router: router,
		Key:    func(r *http.Request) string { return r.URL.Query().Get("user") },
	}
	proxy := &httputil.ReverseProxy{
		Rewrite:   (*httputil.ProxyRequest).SetXForwarded,
		Transport: transport,
	}

	ask := func(user string) {
		w := httptest.NewRecorder()
		proxy.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/cart?user="+user, nil))
		fmt.Println(user, "is served by", w.Body)
	}
	ask("42")
	ask("42")
	a.Close()
	ask("42")
	// Output:
	// 42 is served by a
	// 42 is served by a
	// 42 is served by b
}

// A health check marks members down and up, so that requests stop trying a dead one.
func Example_healthCheck() {
	a, b := serve("a"), serve("b")
	defer b.Close()
	urlA, _ := url.Parse(a.URL)
	urlB, _ := url.Parse(b.URL)
	cluster, _ := chash.NewCluster(chash.MultiProbe{},
		chash.Member[*url.URL]{Name: "a", Value: urlA},
		chash.Member[*url.URL]{Name: "b", Value: urlB})

	a.Close()
	checkHealth(context.Background(), cluster)
	for _, m := range cluster.Down() {
		fmt.Println(m.Name, "is down")
	}
	// Output: a is down
}

// checkHealth asks each member once. Call it every few seconds.
func checkHealth(ctx context.Context, cluster *chash.Cluster[*url.URL]) {
	for _, m := range cluster.Members() {
		mark := cluster.MarkDown
		if healthy(ctx, m.Value.JoinPath("healthz")) {
			mark = cluster.MarkUp
		}
		if ctx.Err() != nil {
			return // the check was stopped, which says nothing of the member
		}
		_ = mark(m.Name) // fails only if the member has just been removed
	}
}

func healthy(ctx context.Context, u *url.URL) bool {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, u.String(), nil)
	if err != nil {
		return false
	}
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return false
	}
	_ = resp.Body.Close()
	return resp.StatusCode == http.StatusOK
}

// A client keys its requests by path, and learns of each try.
func ExampleTransport() {
	a, b := serve("a"), serve("b")
	defer a.Close()
	urlA, _ := url.Parse(a.URL)
	urlB, _ := url.Parse(b.URL)
	cluster, _ := chash.NewCluster(chash.MultiProbe{},
		chash.Member[*url.URL]{Name: "a", Value: urlA},
		chash.Member[*url.URL]{Name: "b", Value: urlB})
	router, _ := chash.NewRouter(cluster, 1.25)
	router.SetHeadroom(4)
	b.Close()

	client := &http.Client{Transport: &chashhttp.Transport{
		Router: router,
		Key:    func(r *http.Request) string { return r.URL.Path },
		Observe: func(_ *http.Request, lease chash.Lease[*url.URL], err error) {
			fmt.Println(lease.Name, "failed:", err != nil, "overflowed:", lease.Overflowed())
		},
	}}
	resp, err := client.Get("http://images/cat.png")
	if err != nil {
		panic(err)
	}
	_ = resp.Body.Close() // ends the lease
	// Output:
	// b failed: true overflowed: false
	// a failed: false overflowed: true
}

// serve starts a server that answers with its name.
func serve(name string) *httptest.Server {
	s := newServer(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, name) })
	s.Start()
	return s
}
