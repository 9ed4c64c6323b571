package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The kernels of hrw's sieve. Seven products of 16-bit limbs give the top 16 bits of a
// score, short by the carry out of the lower bits.

const (
	siftSignature = "func(out []uint64, blocks *byte, count int, scales *uint16, key uint64, bar uint) int"
	blockNodes    = 32
	mostCarry     = 5
)

func siftKernels() {
	factors, best, sign := constant("multiplier", multiplier), constant("best", 0xffff-mostCarry), constant("sign", 0x8000)
	siftKernel("siftAVX2", YMM, factors, best, sign, atLeastAVX2)
	siftKernel("siftAVX512", ZMM, factors, best, sign, atLeastAVX512)
	bestFourAVX2(factors)
}

// Some sides give two vectors of signed numbers, for the nodes at an offset in bytes into a plane.
type sides func(offset int) (a, b VecVirtual)

// atLeastAVX2 sets a bit for each node of a block whose a is at least its b.
func atLeastAVX2(passed Register, of sides) {
	below := func(offset int) VecVirtual {
		a, b := of(offset)
		result := YMM()
		VPCMPGTW(a, b, result)
		return result
	}
	failed := below(0)
	VPACKSSWB(below(32), failed, failed)
	VPERMQ(U8(0xd8), failed, failed)
	VPMOVMSKB(failed, passed)
	NOTL(passed)
}

// atLeastAVX512 is atLeastAVX2 with AVX-512 BW.
func atLeastAVX512(passed Register, of sides) {
	const notLess = 5
	a, b := of(0)
	mask := K()
	VPCMPW(U8(notLess), b, a, mask)
	KMOVD(mask, passed)
}

// A topScorer holds the limbs of the key and of the multiplier, each in every lane.
type topScorer struct {
	vector      func() VecVirtual
	key, factor [4]VecVirtual
}

func newTopScorer(vector func() VecVirtual, factors Mem) *topScorer {
	t, limbs := &topScorer{vector: vector}, Load(Param("key"), GP64()).(GPVirtual)
	for i := range t.key {
		t.key[i], t.factor[i] = t.fromRegister(limbs), t.broadcast(factors.Offset(2*i))
		SHRQ(U8(16), limbs)
	}
	return t
}

func (t *topScorer) broadcast(from Op) VecVirtual {
	v := t.vector()
	VPBROADCASTW(from, v)
	return v
}

func (t *topScorer) fromRegister(from GPVirtual) VecVirtual {
	low := XMM()
	VMOVD(from.As32(), low)
	return t.broadcast(low)
}

// tops returns those of the nodes whose lowest limbs are at plane.
func (t *topScorer) tops(plane Mem) VecVirtual {
	sum := t.vector()
	for i, key := range t.key {
		x, product := t.vector(), t.vector()
		xor(plane.Offset(2*blockNodes*i), key, x)
		if i == 0 {
			VPMULLW(t.factor[3], x, sum)
		} else {
			VPMULLW(t.factor[3-i], x, product)
			VPADDW(product, sum, sum)
		}
		if i < 3 {
			VPMULHUW(t.factor[2-i], x, x)
			VPADDW(x, sum, sum)
		}
	}
	return sum
}

func xor(a Op, b, to VecVirtual) {
	if to.Size() == ZMM().Size() {
		VPXORQ(a, b, to)
	} else {
		VPXOR(a, b, to)
	}
}

// bestFourAVX2 keeps the best three of each of eight lanes, and then draws four from those.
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

func siftKernel(name string, vector func() VecVirtual, factors, bestData, signData Mem, atLeast func(Register, sides)) {
	TEXT(name, NOSPLIT, siftSignature)
	out, room := Load(Param("out").Base(), GP64()), Load(Param("out").Len(), GP64())
	blocks, scales := Mem{Base: Load(Param("blocks"), GP64())}, Mem{Base: Load(Param("scales"), GP64())}
	end, position, found := Load(Param("count"), GP64()), GP64(), GP64()
	SHLQ(U8(5), end)
	XORL(position.As32(), position.As32())
	XORL(found.As32(), found.As32())
	t := newTopScorer(vector, factors)
	bar, best := t.fromRegister(Load(Param("bar"), GP64()).(GPVirtual)), t.broadcast(bestData)

	// loop stores a hit for each block, and keeps it if a node has passed.
	loop := func(label string, of sides) {
		Label(label)
		CMPQ(found, room)
		JGE(LabelRef("full"))
		passed, hit := GP32(), Mem{Base: out, Index: found, Scale: 8}
		atLeast(passed, of)
		MOVL(passed, hit)
		MOVL(position.As32(), hit.Offset(4))
		NEGL(passed) // sets the carry unless it is zero
		ADCQ(U8(0), found)
		ADDQ(U32(8*blockNodes), blocks.Base)
		ADDQ(U8(blockNodes), position)
		CMPQ(position, end)
		JB(LabelRef(label))
		JMP(LabelRef("done"))
	}

	TESTQ(scales.Base, scales.Base)
	JE(LabelRef("unscaled"))
	Comment("Scales are below 2^15, so the products compare as signed.")
	loop("scaled", func(offset int) (a, b VecVirtual) {
		v := t.tops(blocks.Offset(offset))
		VPSUBUSW(v, best, v)
		VPMULHUW(Mem{Base: scales.Base, Index: position, Scale: 2, Disp: offset}, v, v)
		return bar, v
	})

	Label("unscaled")
	Comment("The multiplier is odd, so flipping the key's top bit makes scores compare as signed.")
	sign := t.broadcast(signData)
	VPSUBUSW(bar, best, bar)
	xor(sign, bar, bar)
	xor(sign, t.key[3], t.key[3])
	loop("plain", func(offset int) (a, b VecVirtual) { return t.tops(blocks.Offset(offset)), bar })

	Label("full")
	MOVQ(I32(-1), found)
	Label("done")
	Store(found, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
