package chash_test

import (
	"encoding/binary"
	"fmt"
	"log"
	"maps"
	"slices"
	"strconv"

	"github.com/chash/chash"
)

func Example() {
	loc, err := chash.MultiProbe{}.New(chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211", "10.0.0.3:11211"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loc.Locate("user:42"))
	// Output: 10.0.0.3:11211
}

// When a fifth node joins, a fifth of the keys must move. Modulo moves the rest.
func Example_join() {
	for _, s := range []chash.Strategy{chash.MultiProbe{}, chash.Modulo{}} {
		before, _ := s.New(chash.Nodes("a", "b", "c", "d"))
		after, _ := s.New(chash.Nodes("a", "b", "c", "d", "e"))
		moved := 0
		for i := range 10_000 {
			if key := strconv.Itoa(i); before.Locate(key) != after.Locate(key) {
				moved++
			}
		}
		fmt.Printf("%T moves %.0f%%\n", s, float64(moved)/100)
	}
	// Output:
	// chash.MultiProbe moves 21%
	// chash.Modulo moves 80%
}

// The first node in a key's rank is its owner, and the first few hold its replicas.
func ExampleMultiProbe() {
	nodes := []chash.Node{{Name: "a"}, {Name: "b"}, {Name: "c"}, {Name: "big", Weight: 2}}
	loc, err := chash.MultiProbe{}.New(nodes)
	if err != nil {
		log.Fatal(err)
	}
	for _, i := range loc.Rank(nil, "user:42", 3) {
		fmt.Println(nodes[i].Name)
	}
	// Output:
	// b
	// c
	// big
}

func ExampleModulo() {
	loc, _ := chash.Modulo{Hash: chash.CRC32}.New(chash.Nodes("a", "b", "c"))
	fmt.Println(loc.Index("user:42"), chash.CRC32("user:42")%3)
	// Output: 1 1
}

func ExampleKetama() {
	loc, _ := chash.Ketama{}.New(chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211"))
	fmt.Println(loc.Locate("user:42"))
	// Output: 10.0.0.1:11211
}

func ExampleFNVRing() {
	loc, _ := chash.FNVRing{}.New(chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211"))
	fmt.Println(loc.Locate("user:42"))
	// Output: 10.0.0.2:11211
}

// With a hash that reads numbers, a ring can be checked by eye.
func ExampleRing() {
	loc, _ := chash.Ring{
		Hash:   func(key string) uint64 { n, _ := strconv.ParseUint(key, 10, 64); return n },
		Points: 2,
		Label:  func(name string, i int) string { return strconv.Itoa(i) + name },
	}.New(chash.Nodes("3", "7")) // the points are 3 and 13, and 7 and 17
	fmt.Println(loc.Locate("4"), loc.Locate("13"), loc.Locate("18"))
	// Output: 7 3 3
}

// A new last shard takes some keys, and no other key moves.
func ExampleJump() {
	three, _ := chash.Jump{}.New(chash.Nodes("0", "1", "2"))
	four, _ := chash.Jump{}.New(chash.Nodes("0", "1", "2", "3"))
	keys := []string{"k1", "k2", "k3", "k4", "k5", "k6", "k7", "k8"}
	fmt.Println(chash.IndexAll(three, nil, keys))
	fmt.Println(chash.IndexAll(four, nil, keys))
	// Output:
	// [2 2 1 1 1 2 2 2]
	// [2 2 1 1 1 2 3 2]
}

func ExampleJumpBack() {
	loc, _ := chash.JumpBack{}.New(chash.Nodes("shard0", "shard1", "shard2"))
	fmt.Println(loc.Locate("user:42"))
	// Output: shard2
}

// The first two nodes in a key's rank hold its replicas.
func ExampleRendezvous() {
	nodes := chash.Nodes("a", "b", "c", "d")
	loc, _ := chash.Rendezvous{}.New(nodes)
	for _, i := range loc.Rank(nil, "user:42", 2) {
		fmt.Println(nodes[i].Name)
	}
	// Output:
	// d
	// a
}

func ExampleTable() {
	loc, _ := chash.Table{}.New([]chash.Node{{Name: "small", Weight: 1}, {Name: "big", Weight: 3}})
	keys := make(map[string]int)
	for i := range 10_000 {
		keys[loc.Locate(strconv.Itoa(i))]++
	}
	fmt.Println(keys)
	// Output: map[big:7500 small:2500]
}

func ExampleMaglev() {
	loc, _ := chash.Maglev{Slots: 65537}.New(chash.Nodes("a", "b", "c"))
	fmt.Println(loc.Locate("user:42"))
	// Output: b
}

func ExampleHashTags() {
	loc, _ := chash.HashTags(chash.MultiProbe{}).New(chash.Nodes("a", "b", "c"))
	fmt.Println(loc.Locate("{user:7}:name") == loc.Locate("{user:7}:mail"))
	// Output: true
}

func ExampleGroupByOwner() {
	nodes := chash.Nodes("a", "b")
	loc, _ := chash.Ketama{}.New(nodes)
	for owner, keys := range chash.GroupByOwner(loc, nil, []string{"ant", "bee", "cat", "dog", "eel"}) {
		fmt.Println(nodes[owner].Name, keys)
	}
	// Output:
	// b [ant bee eel]
	// a [cat dog]
}

// A key belongs to a partition for good, and partitions move between pods.
func ExampleAssign() {
	partitions := []string{"p0", "p1", "p2", "p3", "p4", "p5", "p6", "p7"}
	partitionOf, _ := chash.Modulo{}.New(chash.Nodes(partitions...))
	assign := func(pods ...string) (names []string) {
		loc, _ := chash.Rendezvous{}.New(chash.Nodes(pods...))
		owners, err := chash.Assign(loc, partitions, 1)
		if err != nil {
			log.Fatal(err)
		}
		for _, owner := range owners {
			names = append(names, pods[owner])
		}
		return names
	}

	before := assign("pod-a", "pod-b", "pod-c")
	p := partitionOf.Index("user:42")
	fmt.Println("user:42 is in", partitions[p], "on", before[p])

	for p, pod := range assign("pod-a", "pod-b", "pod-c", "pod-d") {
		if pod != before[p] {
			fmt.Println("move", partitions[p], "from", before[p], "to", pod)
		}
	}
	// Output:
	// user:42 is in p2 on pod-b
	// move p1 from pod-c to pod-a
	// move p6 from pod-a to pod-d
	// move p7 from pod-b to pod-d
}

// A key picks a zone, and then a store in it. With one hash for both, each zone
// would use only one of its stores.
func ExampleSeeded() {
	zones, _ := chash.Jump{Hash: chash.Seeded(1)}.New(chash.Nodes("east", "west"))
	stores, _ := chash.Jump{Hash: chash.Seeded(2)}.New(chash.Nodes("0", "1"))
	used := make(map[string]bool)
	for i := range 100 {
		key := strconv.Itoa(i)
		used[zones.Locate(key)+"/"+stores.Locate(key)] = true
	}
	fmt.Println(slices.Sorted(maps.Keys(used)))
	// Output: [east/0 east/1 west/0 west/1]
}

// Jump takes an id as it is. A ring needs it mixed, which any Hash of its bytes does.
func ExampleHashLocator() {
	const id = 256
	nodes := chash.Nodes("a", "b", "c", "d")
	jump, _ := chash.Jump{}.New(nodes)
	fmt.Println(jump.(chash.HashLocator).IndexHash(id))

	var bytes [8]byte
	binary.LittleEndian.PutUint64(bytes[:], id)
	ring, _ := chash.Ring{}.New(nodes)
	fmt.Println(ring.(chash.HashLocator).IndexHash(chash.XXHash(string(bytes[:])))) // allocates nothing
	// Output:
	// 3
	// 3
}
