package compat_test

import (
	"fmt"
	"log"

	"github.com/chash/chash"
	"github.com/chash/chash/compat"
)

// Join a fleet that PHP programs use with OPT_LIBKETAMA_COMPATIBLE.
func Example() {
	php := compat.Libmemcached{Mode: compat.ModeKetama}
	loc, err := php.New(chash.Nodes("10.0.0.1:11211", "10.0.0.2:11211", "10.0.0.3:11211"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(loc.Locate("user:42"))
	// Output: 10.0.0.1:11211
}

func ExampleClient() {
	s, err := compat.Client("twemproxy", map[string]string{"distribution": "modula", "hash": "md5"})
	fmt.Println(s == compat.Twemproxy{Mode: compat.ModeModulo, Hash: compat.HashMD5}, err)

	_, err = compat.Client("twemproxy", map[string]string{"distribution": "modulo"})
	fmt.Println(err)
	// Output:
	// true <nil>
	// chash: invalid option: twemproxy setting distribution="modulo": want one of ketama, modula
}
