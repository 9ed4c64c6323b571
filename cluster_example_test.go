package chash_test

import (
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/chash/chash"
)

// A server's value would be its connection. Here it is only an address.
type server = chash.Member[string]

// clusterOf returns a cluster of servers with these names.
func clusterOf(s chash.Strategy, names ...string) *chash.Cluster[string] {
	var servers []server
	for _, name := range names {
		servers = append(servers, server{Name: name, Value: name + ":11211"})
	}
	c, err := chash.NewCluster(s, servers...)
	if err != nil {
		log.Fatal(err)
	}
	return c
}

func namesOf(servers []server) (names []string) {
	for _, s := range servers {
		names = append(names, s.Name)
	}
	return names
}

func ExampleCluster() {
	type server = chash.Member[string] // the value may be of any type, such as a connection
	c, err := chash.NewCluster(chash.MultiProbe{},
		server{Name: "cache1", Value: "10.0.0.1:11211"},
		server{Name: "cache2", Value: "10.0.0.2:11211", Weight: 2})
	if err != nil {
		log.Fatal(err)
	}
	if owner, ok := c.Lookup("user:42"); ok {
		fmt.Println(owner.Value)
	}

	if err := c.MarkDown("cache1"); err != nil {
		log.Fatal(err)
	}
	standIn, _ := c.Lookup("user:42")
	fmt.Println(standIn.Value)
	// Output:
	// 10.0.0.1:11211
	// 10.0.0.2:11211
}

func ExampleCluster_GroupByOwner() {
	c := clusterOf(chash.MultiProbe{}, "cache1", "cache2")
	keys := []string{"ant", "bee", "cat", "dog"}
	for owner, batch := range c.GroupByOwner(nil, keys) {
		if owner.Name != "" { // otherwise these keys have no owner
			fmt.Println("get", batch, "from", owner.Value)
		}
	}
	// Output:
	// get [ant dog] from cache1:11211
	// get [bee cat] from cache2:11211
}

// A new machine takes over a name, so no key moves.
func ExampleCluster_Update() {
	c := clusterOf(chash.MultiProbe{}, "cache1", "cache2")
	err := c.Update(func(list []server) ([]server, error) {
		i := slices.IndexFunc(list, func(s server) bool { return s.Name == "cache2" })
		if i < 0 {
			return nil, errors.New("cache2 has been removed")
		}
		list[i].Value = "10.0.0.9:11211"
		return list, nil
	})
	fmt.Println(c.Members(), err)
	// Output: [{cache1 0 cache1:11211} {cache2 0 10.0.0.9:11211}] <nil>
}

// A polled list says who is there, and who is ready.
func ExampleCluster_Set() {
	c := clusterOf(chash.MultiProbe{}, "cache1", "cache2")
	polled := []server{{Name: "cache2", Value: "10.0.0.2:11211"}, {Name: "cache3", Value: "10.0.0.3:11211"}}
	notReady := []string{"cache3"}
	if err := c.Set(polled, notReady...); err != nil {
		log.Println("keeping the old list:", err)
	}
	fmt.Println(namesOf(c.Live()), namesOf(c.Down()))
	// Output: [cache2] [cache3]
}

// A new member is filled before it gets any key.
func ExampleCluster_AddDown() {
	c := clusterOf(chash.MultiProbe{}, "old")
	_ = c.AddDown(server{Name: "new"})
	fmt.Println(namesOf(c.Live()))
	_ = c.MarkUp("new")
	fmt.Println(namesOf(c.Live()))
	// Output:
	// [old]
	// [old new]
}

func ExampleCluster_IsUp() {
	c := clusterOf(chash.MultiProbe{}, "a", "b")
	_ = c.MarkDown("b")
	fmt.Println(c.IsUp("a"), c.IsUp("b"), c.IsUp("nobody"))
	// Output: true false false
}

// Three replicas lie in three zones. When one is lost, its zone supplies another.
func ExampleZoned() {
	zone := func(name string) string {
		zone, _, _ := strings.Cut(name, "-") // "east-2" is in "east"
		return zone
	}
	strategy := chash.Zoned(chash.MultiProbe{}, zone)

	c := clusterOf(strategy, "east-1", "east-2", "west-1", "west-2", "north-1", "north-2")
	replicas := c.Replicas(nil, "user:42", 3)
	fmt.Println(namesOf(replicas))
	_ = c.MarkDown(replicas[0].Name)
	fmt.Println(namesOf(c.Replicas(nil, "user:42", 3)))
	// Output:
	// [east-1 north-2 west-1]
	// [north-2 west-1 east-2]
}

// A store writes to the homes that are up, and to no stand-in.
func ExampleCluster_Homes() {
	c, key := clusterOf(chash.MultiProbe{}, "a", "b", "c", "d", "e"), "user:42"
	_ = c.MarkDown("b")

	now := c.Clone() // so that both questions get answers from one state
	for _, home := range now.Homes(nil, key, 3) {
		if now.IsUp(home.Name) {
			fmt.Println("write to", home.Name)
		} else {
			fmt.Println("keep a hint for", home.Name)
		}
	}
	// Output:
	// write to d
	// keep a hint for b
	// write to c
}

// A change is tried out on a clone, and the cluster stays as it was.
func ExampleCluster_Clone() {
	c := clusterOf(chash.MultiProbe{}, "a", "b", "c")
	next := c.Clone()
	if err := next.Add(server{Name: "d", Value: "10.0.0.4:11211"}); err != nil {
		log.Fatal(err)
	}
	from, _ := c.Lookup("user:3")
	to, _ := next.Lookup("user:3")
	fmt.Println("user:3 would move from", from.Name, "to", to.Name)
	// Output: user:3 would move from a to d
}

// Work that has no data to move is shared out over the members that are up.
func ExampleCluster_Locator() {
	c := clusterOf(chash.MultiProbe{}, "a", "b", "c")
	_ = c.MarkDown("b")

	loc, ok := c.Locator()
	if !ok {
		log.Fatal("no member is up")
	}
	owners, err := chash.Assign(loc, []string{"p0", "p1", "p2", "p3"}, 1)
	if err != nil {
		log.Fatal(err)
	}
	nodes := loc.Nodes()
	for partition, owner := range owners {
		fmt.Println(partition, nodes[owner].Name)
	}
	// Output:
	// 0 c
	// 1 c
	// 2 a
	// 3 a
}

// The order of the list does not matter to MultiProbe, but a mark does.
func ExampleFingerprint() {
	report := func(c *chash.Cluster[string]) {
		loc, _ := c.Locator() // nil if no member is up, which has the fingerprint 0
		fmt.Printf("%016x\n", chash.Fingerprint(loc))
	}
	report(clusterOf(chash.MultiProbe{}, "a", "b", "c"))
	c := clusterOf(chash.MultiProbe{}, "c", "b", "a")
	report(c)
	_ = c.MarkDown("b")
	report(c)
	// Output:
	// 07df3b5d5035a670
	// 07df3b5d5035a670
	// e1cf00f995d59aa1
}

func ExampleRouter() {
	c := clusterOf(chash.MultiProbe{}, "a", "b", "c")

	r, err := chash.NewRouter(c, 1.25)
	if err != nil {
		log.Fatal(err)
	}
	r.SetHeadroom(4) // so that light traffic stays with its owners

	serve := func(key string) {
		if lease, ok := r.Acquire(key); ok {
			defer lease.Release()
			fmt.Println("send the request to", lease.Value)
		}
	}
	serve("user:42")
	// Output: send the request to b:11211
}

// Of 30 requests at once for one key, the owner gets ⌈1.25 × 30 / 3⌉ and the headroom.
func ExampleLease_Overflowed() {
	r, _ := chash.NewRouter(clusterOf(chash.MultiProbe{}, "a", "b", "c"), 1.25)
	r.SetHeadroom(4)
	overflowed := 0
	for range 30 {
		lease, _ := r.Acquire("hot")
		defer lease.Release()
		if lease.Overflowed() {
			overflowed++
		}
	}
	fmt.Println(overflowed, "went to other members")
	// Output: 13 went to other members
}

// retry sends a request to one member after another, until one serves it.
func retry(r *chash.Router[string], key string, send func(address string) error) error {
	try := func(lease chash.Lease[string]) error {
		defer lease.Release() // also if send panics
		return send(lease.Value)
	}
	var tried []string
	err := chash.ErrNoNodes
	for range 3 {
		lease, ok := r.AcquireExcept(key, tried...)
		if !ok {
			break // no other member is up
		}
		err = try(lease)
		if err == nil {
			break
		}
		tried = append(tried, lease.Name)
	}
	return err
}

func ExampleRouter_AcquireExcept() {
	r, _ := chash.NewRouter(clusterOf(chash.MultiProbe{}, "a", "b", "c"), 1.25)
	r.SetHeadroom(4)
	fmt.Println(retry(r, "user:42", func(address string) error {
		fmt.Println("trying", address)
		if address != "a:11211" {
			return errors.New("connection refused")
		}
		return nil
	}))

	defer func() { fmt.Println(recover(), r.Load("a")+r.Load("b")+r.Load("c")) }()
	_ = retry(r, "user:42", func(string) error { panic("requests left after a panic:") })
	// Output:
	// trying b:11211
	// trying c:11211
	// trying a:11211
	// <nil>
	// requests left after a panic: 0
}
