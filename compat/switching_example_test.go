package compat_test

import (
	"fmt"
	"hash/crc32"
	"log"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
)

// Before you drop your old library, check that its profile moves none of your keys.
func Example_switching() {
	servers := []string{"10.0.0.1:11211", "10.0.0.2:11211", "10.0.0.3:11211"}
	keys := []string{"user:42", "user:43", "cart:7", "cart:8"}
	oldOwner := func(key string) string { // stands for a call of the old library
		return servers[crc32.ChecksumIEEE([]byte(key))%3]
	}

	loc, err := compat.Gomemcache{}.New(chash.Nodes(servers...))
	if err != nil {
		log.Fatal(err)
	}
	for _, key := range keys {
		if loc.Locate(key) != oldOwner(key) {
			log.Fatalf("%q would move", key)
		}
	}
	fmt.Println("no key moves")
	// Output: no key moves
}
