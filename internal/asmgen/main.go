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
//go:generate go run . -kernel sieve -out ../core/hrw/sieve_amd64.s
//go:generate go run . -kernel sieve-neon ../core/hrw/sieve_arm64.s
//go:generate go run . -kernel jump -out ../core/jump/forward_amd64.s
//go:generate go run . -kernel md5-word -out ../core/md5batch/word_amd64.s
//go:generate go run . -kernel md5 -out ../core/md5batch/block_amd64.s
//go:generate go run . -kernel md5-neon ../core/md5batch/block_arm64.s
//go:generate go run . -kernel probe -out ../core/probe/nearest_amd64.s
//go:generate go run . -kernel probe-neon ../core/probe/nearest_arm64.s

func main() {
	kernel := flag.String("kernel", "", "the kernels to write, as the lines for go generate name them")
	flag.Parse()
	ConstraintExpr("!purego")
	switch *kernel {
	case "hrw":
		maxScoreAVX512()
		maxScoreAVX2()
	case "mixed":
		leastTwoAVX512()
		leastTwoAVX2()
	case "sieve":
		siftKernels()
	case "jump":
		jumpKernels()
	case "md5-word":
		shortWord()
	case "md5":
		md5Kernels()
	case "probe":
		probeKernels()
	case "sieve-neon":
		write(siftNEON())
		return
	case "md5-neon":
		write(md5NEON())
		return
	case "probe-neon":
		write(probeNEON())
		return
	default:
		log.Fatalf("unknown kernel %q", *kernel)
	}
	Generate()
}

func write(text []byte) {
	if err := os.WriteFile(flag.Arg(0), text, 0o644); err != nil {
		log.Fatal(err)
	}
}
