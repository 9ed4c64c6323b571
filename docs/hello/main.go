// Command hello is the README's first example.
package main

import (
	"fmt"
	"log"

	"github.com/chash/chash"
)

func main() {
	loc, err := chash.MultiProbe{}.New(chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loc.Locate("user:42")) // the same server in every process
}
