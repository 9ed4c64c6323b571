package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// Both kernels compute jump.forwardGo, with AVX2 and FMA. A step is floor(b×r + r), which
// rounds exactly as (b + 1) × r does. A walk that has passed the end only goes further, up
// to infinity, so needless steps are harmless, and cheaper than a mispredicted branch.

const (
	generator = 2862933555777941757
	roundDown = 9    // of VROUNDPD, without an exception
	lessThan  = 0x11 // of VCMPPD
)

func float(name string, value float64) Mem { return constant(name, math.Float64bits(value)) }

func jumpKernels() {
	span := float("span", 1<<31)
	forwardFMA(span)
	forwardTwelve(span)
}

func forwardFMA(spanData Mem) {
	TEXT("forwardFMA", NOSPLIT, "func(state uint64, buckets uint32, steps int) uint32")
	state, steps, factor := Load(Param("state"), GP64()), Load(Param("steps"), GP64()), GP64()
	MOVQ(U64(generator), factor)
	zero, span, end, bucket, last := XMM(), XMM(), XMM(), XMM(), XMM()
	for _, v := range []VecVirtual{zero, bucket, last} {
		VXORPD(v, v, v)
	}
	VMOVSD(spanData, span)
	VCVTSI2SDL(Load(Param("buckets"), GP32()), zero, end)
	step := func() {
		draw, ratio, within := GP64(), XMM(), XMM()
		IMULQ(factor, state)
		INCQ(state)
		MOVQ(state, draw)
		SHRQ(U8(33), draw)
		INCQ(draw)
		VCVTSI2SDQ(draw, zero, ratio)
		VDIVSD(ratio, span, ratio)
		VFMADD213SD(ratio, ratio, bucket)
		VROUNDSD(U8(roundDown), bucket, bucket, bucket)
		VCMPSD(U8(lessThan), end, bucket, within)
		VBLENDVPD(within, bucket, last, last)
	}

	Label("usual")
	step()
	DECQ(steps)
	JG(LabelRef("usual"))
	VUCOMISD(end, bucket)
	JAE(LabelRef("done"))
	Label("further")
	step()
	step()
	VUCOMISD(end, bucket)
	JB(LabelRef("further"))
	Label("done")
	result := GP32()
	VCVTTSD2SI(last, result)
	Store(result, ReturnIndex(0))
	RET()
}

// forwardTwelve interleaves three vectors, to fill each other's waits.
func forwardTwelve(spanData Mem) {
	TEXT("forwardTwelve", NOSPLIT, "func(states *[12]uint64, buckets uint32)")
	states := Mem{Base: Load(Param("states"), GP64())}
	fourTimes := func(name string, value uint64) Mem {
		data := GLOBL(name, RODATA|NOPTR)
		for i := range 4 {
			DATA(8*i, U64(value))
		}
		return data
	}
	low, high, one := fourTimes("low", generator), fourTimes("high", generator>>32), fourTimes("one", 1)
	// An integer in the low bits of 2^52 makes a float that is so much more.
	large, less := fourTimes("large", math.Float64bits(1<<52)), fourTimes("less", math.Float64bits(1<<52-1))
	span, end := YMM(), YMM()
	VBROADCASTSD(spanData, span)
	VCVTSI2SDL(Load(Param("buckets"), GP32()), span.AsX(), end.AsX())
	VBROADCASTSD(end.AsX(), end)
	var walks [3]struct{ state, bucket, last VecVirtual }
	for i := range walks {
		w := &walks[i]
		w.state, w.bucket, w.last = YMM(), YMM(), YMM()
		VMOVDQU(states.Offset(32*i), w.state)
		VXORPD(w.bucket, w.bucket, w.bucket)
		VXORPD(w.last, w.last, w.last)
	}

	Label("step")
	anyWithin := YMM()
	for i, w := range walks {
		cross, other := YMM(), YMM()
		VPSRLQ(U8(32), w.state, cross)
		VPMULUDQ(low, cross, cross)
		VPMULUDQ(high, w.state, other)
		VPMULUDQ(low, w.state, w.state)
		VPADDQ(other, cross, cross)
		VPADDQ(one, w.state, w.state)
		VPSLLQ(U8(32), cross, cross)
		VPADDQ(cross, w.state, w.state)

		ratio, within := YMM(), YMM()
		VPSRLQ(U8(33), w.state, ratio)
		VPOR(large, ratio, ratio)
		VSUBPD(less, ratio, ratio)
		VDIVPD(ratio, span, ratio)
		VFMADD213PD(ratio, ratio, w.bucket)
		VROUNDPD(U8(roundDown), w.bucket, w.bucket)
		if i == 0 {
			within = anyWithin
		}
		VCMPPD(U8(lessThan), end, w.bucket, within)
		VBLENDVPD(within, w.bucket, w.last, w.last)
		if i > 0 {
			VORPD(within, anyWithin, anyWithin)
		}
	}
	VTESTPD(anyWithin, anyWithin)
	JNE(LabelRef("step"))

	for i, w := range walks {
		VADDPD(large, w.last, w.last)
		VPXOR(large, w.last, w.last)
		VMOVDQU(w.last, states.Offset(32*i))
	}
	VZEROUPPER()
	RET()
}
