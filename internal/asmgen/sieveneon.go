package main

// This is the kernel of sieve.go for NEON, where a block is four vectors wide.

// The registers, after the sixteen of a block.
const (
	vKey    = 16 // and the three after it
	vFactor = 20 // likewise
	vTop    = 24 // likewise
	vLow    = 28
	vHigh   = 29
	vBar    = 30
	vBest   = 31
)

// The instructions that the assembler lacks, for 16-bit lanes. Those that widen take
// the low four lanes, or with upper the high four.
const (
	opMLA   = 0x4e609400
	opUMULL = 0x2e60c000
	opUMLAL = 0x2e608000
	opUQSUB = 0x6e602c00
	opCMHS  = 0x6e603c00
	upper   = 1 << 30
)

// encode emits to = a op b.
func (n *neon) encode(name string, opcode uint32, a, b, to int) {
	n.line("\tWORD $%#x // %s V%d, V%d, V%d", opcode|uint32(b<<16|a<<5|to), name, b, a, to)
}

// widen multiplies a by b, into vLow and vHigh.
func (n *neon) widen(name string, opcode uint32, a, b int) {
	n.encode(name, opcode, a, b, vLow)
	n.encode(name+"2", opcode|upper, a, b, vHigh)
}

func siftNEON() []byte {
	n := newNEON()
	n.line("// %s\nTEXT ·siftVector(SB), NOSPLIT, $0-72", siftSignature)
	n.line("\tMOVD out_base+0(FP), R0\n\tMOVD out_len+8(FP), R1\n\tMOVD blocks+24(FP), R2\n\tMOVD count+32(FP), R3")
	n.line("\tMOVD scales+40(FP), R4\n\tMOVD key+48(FP), R5\n\tMOVD bar+56(FP), R6")
	for i := range 4 {
		n.line("\tVDUP R5, V%d.H8\n\tLSR $16, R5", vKey+i)
		n.line("\tMOVD $%#x, R7\n\tVDUP R7, V%d.H8", uint64(multiplier)>>(16*i)&0xffff, vFactor+i)
	}
	n.line("\tVDUP R6, V%d.H8\n\tMOVD $%#x, R7\n\tVDUP R7, V%d.H8", vBar, 0xffff-mostCarry, vBest)
	n.line("\tMOVD $0, R5 // the block's position\n\tMOVD $0, R6 // how many are found")

	n.line("\nblock:")
	for i := range 4 {
		n.line("\tVLD1.P 64(R2), [V%d.H8, V%d.H8, V%d.H8, V%d.H8]", 4*i, 4*i+1, 4*i+2, 4*i+3)
	}
	for part := range 4 {
		for i := range 4 {
			n.op("VEOR", "B16", vKey+i, 4*i+part, 4*i+part)
		}
		n.widen("UMULL", opUMULL, part, vFactor+2)
		n.widen("UMLAL", opUMLAL, 4+part, vFactor+1)
		n.widen("UMLAL", opUMLAL, 8+part, vFactor)
		n.op("VUZP2", "H8", vHigh, vLow, vTop+part)
		for i := range 4 {
			n.encode("MLA", opMLA, 4*i+part, vFactor+3-i, vTop+part)
		}
		n.encode("UQSUB", opUQSUB, vBest, vTop+part, vTop+part)
	}
	n.line("\tCBZ R4, compare\n\tVLD1.P 64(R4), [V0.H8, V1.H8, V2.H8, V3.H8]")
	for part := range 4 {
		n.widen("UMULL", opUMULL, vTop+part, part)
		n.op("VUZP2", "H8", vHigh, vLow, vTop+part)
	}

	n.line("\ncompare:")
	for part := range 4 {
		n.encode("CMHS", opCMHS, vBar, vTop+part, part)
	}
	n.op("VUZP1", "B16", 1, 0, 0) // a byte for each node
	n.op("VUZP1", "B16", 3, 2, 1)
	n.op("VORR", "B16", 1, 0, 2)
	n.op("VADDP", "B16", 2, 2, 2)
	n.line("\tVMOV V2.D[0], R7\n\tCBNZ R7, list")
	n.line("\nnext:\n\tADD $%d, R5\n\tSUB $1, R3\n\tCBNZ R3, block\n\tMOVD R6, ret+64(FP)\n\tRET", blockNodes)

	n.line("\nlist:\n\tMOVD $0x8040201008040201, R7\n\tVDUP R7, V2.D2") // add each eight bytes up to eight bits
	n.op("VAND", "B16", 2, 0, 0)
	n.op("VAND", "B16", 2, 1, 1)
	n.op("VADDP", "B16", 1, 0, 0)
	n.op("VADDP", "B16", 0, 0, 0)
	n.op("VADDP", "B16", 0, 0, 0)
	n.line("\tVMOV V0.S[0], R7\n\tCMP R1, R6\n\tBGE full")
	n.line("\tORR R5<<32, R7\n\tMOVD R7, (R0)(R6<<3)\n\tADD $1, R6\n\tB next")
	n.line("\nfull:\n\tMOVD $-1, R6\n\tMOVD R6, ret+64(FP)\n\tRET")
	return n.Bytes()
}
