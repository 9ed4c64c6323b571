package main

// These are the kernels of probe.go for NEON, where a bucket is two vectors.

// The registers after the sixteen of the XORs.
const (
	vLeast = 16 // and the seven after it
	vSkip  = 24
)

// eachBucket emits use with each probe in R1, and the address of its bucket in R6.
func (n *neon) eachBucket(withLap bool, use func(i int)) {
	n.line("\tMOVD buckets+0(FP), R0\n\tMOVD first+8(FP), R1\n\tMOVD step+16(FP), R2\n\tMOVD shift+24(FP), R3")
	if withLap {
		n.line("\tMOVD lap+40(FP), R5")
	}
	for i := range probes {
		n.line("\n\tLSRW R3, R1, R6")
		if withLap {
			n.line("\tEORW R5, R6")
		}
		n.line("\tADD R6<<%d, R0, R6", bucketShift)
		use(i)
		n.line("\tADDW R2, R1")
	}
}

// xorBuckets leaves each probe's bucket, XORed with its word, in the first sixteen vectors.
func (n *neon) xorBuckets(withLap bool) {
	n.line("\tMOVD nodeBits+32(FP), R4")
	n.eachBucket(withLap, func(i int) {
		n.line("\tVLD1 (R6), [V%d.S4, V%d.S4]", 2*i, 2*i+1)
		n.line("\tLSLW R4, R1, R7\n\tORRW $%#x, R7\n\tVDUP R7, V%d.S4", uint32(tagMask), vSkip)
		n.op("VEOR", "B16", vSkip, 2*i, 2*i)
		n.op("VEOR", "B16", vSkip, 2*i+1, 2*i+1)
	})
}

// leastOfAll leaves the least of all the XORs in R6.
func (n *neon) leastOfAll() {
	n.line("")
	for i := range probes {
		n.op("VUMIN", "S4", 2*i, 2*i+1, vLeast+i)
	}
	for half := probes / 2; half > 0; half /= 2 {
		for i := range half {
			n.op("VUMIN", "S4", vLeast+half+i, vLeast+i, vLeast+i)
		}
	}
	n.line("\tWORD $%#x // UMINV V%d.4S, which the assembler lacks", 0x6eb1a800|vLeast<<5|vLeast, vLeast)
	n.line("\tVMOV V%d.S[0], R6", vLeast)
}

func probeNEON() []byte {
	n := newNEON()
	n.line("// func prefetchVector%s\nTEXT ·prefetchVector(SB), NOSPLIT, $0-32", prefetchSignature)
	n.eachBucket(false, func(int) { n.line("\tPRFM (R6), PLDL1KEEP") })
	n.line("\tRET\n")

	n.line("// func leastVector%s\nTEXT ·leastVector(SB), NOSPLIT, $0-44", leastSignature)
	n.xorBuckets(false)
	n.leastOfAll()
	n.line("\tMOVW R6, least+40(FP)\n\tRET\n")

	n.line("// func nextVector%s\nTEXT ·nextVector(SB), NOSPLIT, $0-84", nextSignature)
	n.xorBuckets(true)
	n.leastOfAll()
	n.line("\tMOVW R6, least+80(FP)")
	n.line("\tMOVD out_base+56(FP), R0\n\tMOVD out_len+64(FP), R1\n\tMOVD from+48(FP), R6\n\tSUBW $1, R6, R2")
	n.line("\nloop:\n\tVDUP R6, V%d.S4", vSkip)
	for v := range 2 * probes {
		n.op("VSUB", "S4", vSkip, v, v)
	}
	n.leastOfAll()
	n.line("\tADDW $1, R6\n\tADDW R6, R2\n\tMOVW.P R2, 4(R0)\n\tSUB $1, R1\n\tCBNZ R1, loop\n\tRET")
	return n.Bytes()
}
