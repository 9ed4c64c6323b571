package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// Both kernels compute hrw.maxScoreGo for a multiple of 8 seeds.

const (
	multiplier        = 2685821657736338717
	maxScoreSignature = "func(seeds []uint64, key, below uint64) uint64"
)

func constant(name string, value uint64) Mem { return ConstData(name, U64(value)) }

func argument(name string) Mem {
	p, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return p.Addr
}

// eachVector emits loops that call step for each vector of width seeds. Steps
// in one turn of a loop get different numbers, below unroll. A search for the
// owner has no bound, and gets loops of its own that spare the subtraction.
func eachVector(width, unroll int, step func(seeds Mem, number int, bounded bool)) {
	seeds := Mem{Base: Load(Param("seeds").Base(), GP64())}
	left := Load(Param("seeds").Len(), GP64())
	loop := func(name string, vectors int, bounded bool) {
		JMP(LabelRef(name + "_test"))
		Label(name)
		for i := range vectors {
			step(seeds.Offset(8*width*i), i, bounded)
		}
		ADDQ(U32(8*width*vectors), seeds.Base)
		SUBQ(U8(width*vectors), left)
		Label(name + "_test")
		CMPQ(left, U8(width*vectors))
		JAE(LabelRef(name))
	}
	CMPQ(argument("below"), U8(0))
	JE(LabelRef("bulk_test"))
	loop("bounded_bulk", unroll, true)
	loop("bounded_tail", 8/width, true)
	JMP(LabelRef("done"))
	loop("bulk", unroll, false)
	loop("tail", 8/width, false)
	Label("done")
}

// returnLow returns the low word of v plus offset.
func returnLow(v VecVirtual, offset Op) {
	result := GP64()
	VMOVQ(v.AsX(), result)
	ADDQ(offset, result)
	Store(result, ReturnIndex(0))
	VZEROUPPER()
	RET()
}

func maxScoreAVX512() {
	TEXT("maxScoreAVX512", NOSPLIT, maxScoreSignature)
	key, below, factor := ZMM(), ZMM(), ZMM()
	VPBROADCASTQ(argument("key"), key)
	VPBROADCASTQ(argument("below"), below)
	VPBROADCASTQ(constant("multiplier512", multiplier), factor)
	best := []VecVirtual{ZMM(), ZMM(), ZMM(), ZMM()}
	for _, b := range best {
		VPXORQ(b, b, b)
	}

	eachVector(8, len(best), func(seeds Mem, i int, bounded bool) {
		score := ZMM()
		VPXORQ(seeds, key, score)
		VPMULLQ(factor, score, score)
		if bounded {
			VPSUBQ(below, score, score)
		}
		VPMAXUQ(score, best[i], best[i])
	})

	top, other := best[0], best[1]
	VPMAXUQ(best[2], other, other)
	VPMAXUQ(best[3], other, other)
	VPMAXUQ(other, top, top)
	VEXTRACTI64X4(U8(1), top, other.AsY())
	VPMAXUQ(other.AsY(), top.AsY(), top.AsY())
	VEXTRACTI128(U8(1), top.AsY(), other.AsX())
	VPMAXUQ(other.AsX(), top.AsX(), top.AsX())
	VPSHUFD(U8(0x4e), top.AsX(), other.AsX())
	VPMAXUQ(other.AsX(), top.AsX(), top.AsX())
	returnLow(top, argument("below"))
}

// AVX2 has no 64-bit product and no unsigned comparison. The product is built
// from 32-bit ones, and scores are biased by 2^63 to compare as signed. The
// multiplier is odd, so flipping the key's top bit does that for nothing.
func maxScoreAVX2() {
	TEXT("maxScoreAVX2", NOSPLIT, maxScoreSignature)
	key, below, factor, swapped, high := YMM(), YMM(), YMM(), YMM(), YMM()
	offset := Load(Param("below"), GP64())
	BTCQ(U8(63), offset)
	VPBROADCASTQ(argument("below"), below)
	VPBROADCASTQ(argument("key"), key)
	VPBROADCASTQ(constant("multiplier256", multiplier), factor)
	VPBROADCASTQ(constant("swapped", bits.RotateLeft64(multiplier, 32)), swapped)
	VPBROADCASTQ(constant("high", 0xffffffff<<32), high)
	best, lowest := []VecVirtual{YMM(), YMM(), YMM(), YMM()}, constant("lowest", 1<<63)
	for _, b := range best {
		VPBROADCASTQ(lowest, b)
	}
	VPXOR(best[0], key, key)
	raise := func(best, score VecVirtual) {
		greater := YMM()
		VPCMPGTQ(best, score, greater)
		VBLENDVPD(greater, score, best, best)
	}

	eachVector(4, len(best), func(seeds Mem, i int, bounded bool) {
		score, cross, shifted := YMM(), YMM(), YMM()
		VPXOR(seeds, key, score)
		VPMULLD(swapped, score, cross) // low×high and high×low, side by side
		VPMULUDQ(factor, score, score)
		if bounded {
			VPSUBQ(below, score, score)
		}
		VPSLLQ(U8(32), cross, shifted)
		VPAND(high, cross, cross)
		VPADDQ(shifted, score, score)
		VPADDQ(cross, score, score)
		raise(best[i], score)
	})

	top, other := best[0], best[1]
	raise(top, best[2])
	raise(other, best[3])
	raise(top, other)
	VPERMQ(U8(0x4e), top, other)
	raise(top, other)
	VPSHUFD(U8(0x4e), top, other)
	raise(top, other)
	returnLow(top, offset)
}
