package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// bestFourAVX2 is the kernel of hrw's atAGlance.
// It keeps the best three of each of eight lanes, and then draws four from those.
// A lane that is spent repeats its last.
func bestFourAVX2(factors Mem) {
	TEXT("bestFour", NOSPLIT, "func(best *[4]uint32, blocks *byte, members int, key uint64)")
	out, blocks := Mem{Base: Load(Param("best"), GP64())}, Mem{Base: Load(Param("blocks"), GP64())}
	left, t := Load(Param("members"), GP64()).(GPVirtual), newTopScorer(YMM, factors)
	members, positions, kept := t.fromRegister(left), YMM(), [3]VecVirtual{YMM(), YMM(), YMM()}
	counting := GLOBL("counting", RODATA|NOPTR) // 0 to 15, and then 16 in every lane
	for i := range 32 {
		DATA(2*i, U16(min(i, 16)))
	}
	VMOVDQU(counting, positions)
	for _, v := range kept {
		VPXOR(v, v, v)
	}
	keep := func(v VecVirtual) {
		for _, k := range kept[:2] {
			lesser := YMM()
			VPMINUD(v, k, lesser)
			VPMAXUD(v, k, k)
			v = lesser
		}
		VPMAXUD(v, kept[2], kept[2])
	}

	Label("block")
	for half := range 2 {
		tops, isMember, low := t.tops(blocks.Offset(32*half)), YMM(), YMM()
		VPCMPGTW(positions, members, isMember)
		VPAND(isMember, tops, tops)
		VPUNPCKLWD(tops, positions, low)
		VPUNPCKHWD(tops, positions, tops)
		keep(low)
		keep(tops)
		VPADDW(counting.Offset(32), positions, positions)
		SUBQ(U8(blockNodes/2), left)
		JLE(LabelRef("draw"))
	}
	ADDQ(U32(8*blockNodes), blocks.Base)
	JMP(LabelRef("block"))

	Label("draw")
	for i := range 4 {
		best, other := YMM(), YMM()
		VPERM2I128(U8(1), kept[0], kept[0], best)
		VPMAXUD(kept[0], best, best)
		for _, order := range []uint8{0x4e, 0xb1} {
			VPSHUFD(U8(order), best, other)
			VPMAXUD(other, best, best)
		}
		VMOVD(best.AsX(), out.Offset(4*i))
		if i == 3 {
			break
		}
		VPCMPEQD(kept[0], best, other)
		for j := range min(2, 3-i) {
			VPBLENDVB(other, kept[j+1], kept[j], kept[j])
		}
	}
	VZEROUPPER()
	RET()
}
