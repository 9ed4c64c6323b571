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
	factors := constant("multiplier", multiplier)
	best, sign := constant("best", 0xffff-mostCarry), constant("sign", 0x8000)
	siftKernel("siftAVX2", YMM, factors, best, sign, atLeastAVX2)
	siftKernel("siftAVX512", ZMM, factors, best, sign, atLeastAVX512)
	bestFourAVX2(factors)
}

// Some sides give two vectors of signed numbers, for the nodes at an offset in bytes into a plane.
type sides func(offset int) (a, b VecVirtual)

// A comparison sets a bit for each node of a block whose a is at least its b.
type comparison func(passed GPVirtual, of sides)

func atLeastAVX2(passed GPVirtual, of sides) {
	below := func(offset int) VecVirtual {
		a, b := of(offset)
		result := YMM()
		VPCMPGTW(a, b, result)
		return result
	}
	failed := below(0)
	VPACKSSWB(below(32), failed, failed)
	VPMOVMSKB(failed, passed)
	NOTL(passed)
	// Packing swaps the mask's middle bytes. The vector units are the busy ones, so swap them back here.
	RORL(U8(8), passed)
	ROLW(U8(8), passed.As16())
	ROLL(U8(8), passed)
}

// atLeastAVX512 needs AVX-512 BW.
func atLeastAVX512(passed GPVirtual, of sides) {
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

func siftKernel(name string, vector func() VecVirtual, factors, bestData, signData Mem, atLeast comparison) {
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
