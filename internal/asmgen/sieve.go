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

// siftAVX2 also needs BMI1.
func siftAVX2() {
	TEXT("siftVector", NOSPLIT, siftSignature)
	out, room := Load(Param("out").Base(), GP64()), Load(Param("out").Len(), GP64())
	blocks, scales := Mem{Base: Load(Param("blocks"), GP64())}, Mem{Base: Load(Param("scales"), GP64())}
	end, position, found := Load(Param("count"), GP64()), GP64(), GP64()
	SHLQ(U8(5), end)
	SUBQ(U8(2), room)
	XORL(position.As32(), position.As32())
	XORL(found.As32(), found.As32())
	limb := func(from Mem, i int) VecVirtual { // in every lane
		v := YMM()
		VPBROADCASTQ(from, v)
		VPSHUFLW(U8(0x55*i), v, v)
		VPSHUFD(U8(0), v, v)
		return v
	}
	var key, factor [4]VecVirtual
	factorData := constant("multiplier", multiplier)
	for i := range key {
		key[i], factor[i] = limb(argument("key"), i), YMM()
		VPBROADCASTW(factorData.Offset(2*i), factor[i])
	}
	bar, best := limb(argument("bar"), 0), YMM()
	VPBROADCASTW(constant("best", 0xffff-mostCarry), best)

	top := func(half int) VecVirtual {
		sum := YMM()
		for i := range key {
			x, product := YMM(), YMM()
			VPXOR(blocks.Offset(2*blockNodes*i+32*half), key[i], x)
			if i == 0 {
				VPMULLW(factor[3], x, sum)
			} else {
				VPMULLW(factor[3-i], x, product)
				VPADDW(product, sum, sum)
			}
			if i < 3 {
				VPMULHUW(factor[2-i], x, x)
				VPADDW(x, sum, sum)
			}
		}
		return sum
	}
	// loop lists the nodes for which fails gives zeros. Few blocks have over two of them.
	loop := func(name string, fails func(half int) VecVirtual) {
		Label(name)
		failed, passed := fails(0), GP32()
		VPACKSSWB(fails(1), failed, failed)
		VPERMQ(U8(0xd8), failed, failed)
		VPMOVMSKB(failed, passed)
		NOTL(passed)
		Label(name + "_list")
		CMPQ(found, room)
		JG(LabelRef("full"))
		for range 2 {
			node := GP64()
			TZCNTL(passed, node.As32()) // sets the carry if none is left
			LEAQ(Mem{Base: position, Index: node, Scale: 1}, node)
			MOVQ(node, Mem{Base: out, Index: found, Scale: 8})
			SBBQ(I8(-1), found)
			BLSRL(passed, passed)
		}
		JNE(LabelRef(name + "_list"))
		ADDQ(U32(8*blockNodes), blocks.Base)
		ADDQ(U8(blockNodes), position)
		CMPQ(position, end)
		JB(LabelRef(name))
		JMP(LabelRef("done"))
	}

	TESTQ(scales.Base, scales.Base)
	JE(LabelRef("unscaled"))
	Comment("Scales are below 2^15, so the products compare as signed.")
	loop("scaled", func(half int) VecVirtual {
		shortfall := top(half)
		VPSUBUSW(shortfall, best, shortfall)
		VPMULHUW(Mem{Base: scales.Base, Index: position, Scale: 2, Disp: 32 * half}, shortfall, shortfall)
		VPCMPGTW(bar, shortfall, shortfall)
		return shortfall
	})

	Label("unscaled")
	Comment("The multiplier is odd, so flipping the key's top bit makes scores compare as signed.")
	least, sign := YMM(), YMM()
	VPBROADCASTW(constant("sign", 0x8000), sign)
	VPSUBUSW(bar, best, least)
	VPXOR(sign, least, least)
	VPXOR(sign, key[3], key[3])
	loop("plain", func(half int) VecVirtual {
		score := top(half)
		VPCMPGTW(score, least, score)
		return score
	})

	Label("full")
	MOVQ(I32(-1), found)
	Label("done")
	Store(found, ReturnIndex(0))
	VZEROUPPER()
	RET()
}
