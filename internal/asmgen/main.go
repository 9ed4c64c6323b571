// Command asmgen writes chash's vector kernels. Run go generate here.
package main

import (
	"flag"
	"log"
	"os"

	. "github.com/mmcloughlin/avo/build"
)

//go:generate go run . -kernel hrw -out ../core/hrw/max_amd64.s
//go:generate go run . -kernel mixed -out ../core/hrw/mixed_amd64.s
//go:generate go run . -kernel md5 -out ../core/md5batch/block_amd64.s
//go:generate go run . -kernel md5-neon ../core/md5batch/block_arm64.s

func main() {
	kernel := flag.String("kernel", "", "the kernels to write: hrw, mixed, md5 or md5-neon")
	flag.Parse()
	ConstraintExpr("!purego")
	switch *kernel {
	case "hrw":
		maxScoreAVX512()
		maxScoreAVX2()
	case "mixed":
		leastTwoAVX512()
		leastTwoAVX2()
	case "md5":
		md5Kernels()
	case "md5-neon":
		if err := os.WriteFile(flag.Arg(0), md5NEON(), 0o644); err != nil {
			log.Fatal(err)
		}
		return
	default:
		log.Fatalf("unknown kernel %q: want hrw, mixed, md5 or md5-neon", *kernel)
	}
	Generate()
}
