package main

// A NEON vector holds four lanes. Each step waits about ten cycles for the one
// before, which four vectors fill.
const neonVectors = 4

// The registers after the sixteen of the digests.
const (
	vTemps = 16 // two for each vector
	vSine  = 24
	vOnes  = 25
)

func (n *neon) add(from, to int)                    { n.op("VADD", "S4", from, to, to) }
func (n *neon) load(offset int, base string, v int) { n.line("\tFMOVQ %d(%s), F%d", offset, base, v) }
func (n *neon) store(v, offset int, base string)    { n.line("\tFMOVQ F%d, %d(%s)", v, offset, base) }

// The registers that point to the state, the blocks, the sines and the transposed words.
const rState, rBlocks, rSines, rWords = "R0", "R1", "R2", "R3"

func wordOffset(v, w int) int  { return 16 * (16*v + w) }
func stateOffset(v, w int) int { return 4*maxLanes*w + 16*v }

// md5NEON returns the kernel that advances sixteen lanes by one block.
func md5NEON() []byte {
	n := newNEON()
	for i := range 64 {
		n.line("DATA sines<>+%d(SB)/4, $%#08x", 4*i, sine(i))
	}
	n.line("GLOBL sines<>(SB), RODATA|NOPTR, $256\n")
	n.line("// func blockNEON(s *state, in *blocks)")
	n.line("TEXT ·blockNEON(SB), 0, $%d-16", wordOffset(neonVectors, 0)+16)
	n.line("\tMOVD s+0(FP), %s\n\tMOVD in+8(FP), %s", rState, rBlocks)
	n.line("\tMOVD $sines<>(SB), %s\n\tADD $16, RSP, %s", rSines, rWords)
	n.transpose()

	var digests [neonVectors][4]int
	for v := range digests {
		for w := range 4 {
			digests[v][w] = 4*v + w
			n.load(stateOffset(v, w), rState, digests[v][w])
		}
	}
	n.line("\tVMOVI $255, V%d.B16", vOnes)
	for r := range rounds {
		n.line("\n\t// Round %d.", r+1)
		for i := range 16 {
			n.step(&digests, r, i)
		}
	}
	for v, digest := range digests {
		for w, sum := range digest {
			n.load(stateOffset(v, w), rState, vTemps+w)
			n.add(vTemps+w, sum)
			n.store(sum, stateOffset(v, w), rState)
		}
	}
	n.line("\tRET")
	return n.Bytes()
}

// transpose stores a vector for each word of the blocks, with a lane for each block.
func (n *neon) transpose() {
	for v := range neonVectors {
		for w := 0; w < 16; w += 4 {
			rows, spare := 2*w, 2*w+4
			for i := range 4 {
				n.load(64*(4*v+i)+4*w, rBlocks, rows+i)
			}
			for range 2 { // two perfect shuffles transpose a 4×4 matrix
				for i := range 2 {
					n.op("VZIP1", "S4", rows+i+2, rows+i, spare+2*i)
					n.op("VZIP2", "S4", rows+i+2, rows+i, spare+2*i+1)
				}
				rows, spare = spare, rows
			}
			for i := range 4 {
				n.store(rows+i, wordOffset(v, w+i), rWords)
			}
		}
	}
}

// step emits step i of round r, for each vector.
func (n *neon) step(digests *[neonVectors][4]int, r, i int) {
	round := rounds[r]
	n.line("\tVLD1R.P 4(%s), [V%d.S4]", rSines, vSine)
	for v, digest := range digests {
		a, b, c, d := digest[0], digest[1], digest[2], digest[3]
		t, f := vTemps+2*v, vTemps+2*v+1
		n.load(wordOffset(v, (round.first+i*round.stride)%16), rWords, t)
		n.add(vSine, t)
		n.add(a, t)
		n.mix(r, b, c, d, f)
		n.add(f, t)
		if shift := round.shifts[i%4]; shift == 16 {
			n.op("VREV32", "H8", t, a)
		} else {
			n.line("\tVSHL $%d, V%d.S4, V%d.S4", shift, t, a)
			n.line("\tVSRI $%d, V%d.S4, V%d.S4", 32-shift, t, a)
		}
		n.add(b, a)
		digests[v] = [4]int{d, a, b, c}
	}
}

// mix leaves the round's function in f. It brings in b, the last to be ready, last.
func (n *neon) mix(round, b, c, d, f int) {
	switch round {
	case 0:
		n.op("VMOV", "B16", d, f)
		n.op("VBIT", "B16", b, c, f)
	case 1:
		n.op("VMOV", "B16", d, f)
		n.op("VBSL", "B16", c, b, f)
	case 2:
		n.op("VEOR", "B16", c, d, f)
		n.op("VEOR", "B16", b, f, f)
	case 3:
		n.op("VEOR", "B16", vOnes, d, f)
		n.op("VORR", "B16", b, f, f)
		n.op("VEOR", "B16", c, f, f)
	}
}
