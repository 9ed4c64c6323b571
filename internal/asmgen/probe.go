package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// These kernels compute probe.leastGo and probe.nextGo, and do the work of probe.prefetchGo.
// A bucket is one vector.

const (
	probes      = 8
	bucketShift = 5          // from a bucket's number to its offset
	tagMask     = 0xc0000000 // set in a probe's word

	prefetchSignature = "(buckets *uint32, first, step, shift uint)"
	leastSignature    = "(buckets *uint32, first, step, shift, nodeBits uint) (least uint32)"
	nextSignature     = "(buckets *uint32, first, step, shift, nodeBits, lap, from uint, out []uint32) (least uint32)"
)

func broadcast(name string) VecVirtual {
	v := YMM()
	VPBROADCASTD(argument(name), v)
	return v
}

// eachBucket emits use for each probe's bucket. The lap may be nil.
func eachBucket(lap Register, use func(bucket Mem, isLast bool)) {
	buckets, probe, step := Load(Param("buckets"), GP64()), GP64(), GP64()
	Load(Param("first"), probe)
	Load(Param("step"), step)
	Load(Param("shift"), RCX)
	for i := range probes {
		offset := GP64()
		MOVL(probe.As32(), offset.As32())
		SHRL(CL, offset.As32())
		if lap != nil {
			XORQ(lap, offset)
		}
		SHLQ(U8(bucketShift), offset)
		use(Mem{Base: buckets, Index: offset, Scale: 1}, i == probes-1)
		if i < probes-1 {
			ADDL(step.As32(), probe.As32())
		}
	}
}

// xorBuckets returns each probe's bucket, XORed with its word.
func xorBuckets(tags Mem, lap Register) (xors []VecVirtual) {
	word, stride, nodeBits, mask := broadcast("first"), broadcast("step"), broadcast("nodeBits"), YMM()
	VPSLLVD(nodeBits, word, word)
	VPSLLVD(nodeBits, stride, stride)
	VPBROADCASTD(tags, mask)
	eachBucket(lap, func(bucket Mem, isLast bool) {
		x := YMM()
		VPOR(mask, word, x)
		VPXOR(bucket, x, x)
		if !isLast {
			VPADDD(stride, word, word)
		}
		xors = append(xors, x)
	})
	return xors
}

// leastOf returns a new vector with the least of each lane.
func leastOf(vectors []VecVirtual) VecVirtual {
	a, b, least := vectors[0], vectors[1], YMM()
	if half := len(vectors) / 2; half > 1 {
		a, b = leastOf(vectors[:half]), leastOf(vectors[half:])
	}
	VPMINUD(a, b, least)
	return least
}

// leastOfAll returns a vector with the least of all lanes in each of its own.
func leastOfAll(vectors []VecVirtual) VecVirtual {
	least, other := leastOf(vectors), YMM()
	VPERM2I128(U8(1), least, least, other)
	VPMINUD(other, least, least)
	for _, order := range []U8{0x4e, 0xb1} {
		VPSHUFD(order, least, other)
		VPMINUD(other, least, least)
	}
	return least
}

func storeLeast(xors []VecVirtual) {
	result := GP32()
	VMOVD(leastOfAll(xors).AsX(), result)
	Store(result, Return("least"))
}

func probeKernels() {
	tags := constant("tags", tagMask)

	TEXT("prefetchVector", NOSPLIT, "func"+prefetchSignature)
	eachBucket(nil, func(bucket Mem, _ bool) { PREFETCHT0(bucket) })
	RET()

	TEXT("leastVector", NOSPLIT, "func"+leastSignature)
	storeLeast(xorBuckets(tags, nil))
	VZEROUPPER()
	RET()

	TEXT("nextVector", NOSPLIT, "func"+nextSignature)
	xors := xorBuckets(tags, Load(Param("lap"), GP64()))
	storeLeast(xors)

	// Each turn takes so much off the XORs that those already stored wrap round to the top.
	out, left := Load(Param("out").Base(), GP64()), Load(Param("out").Len(), GP64())
	skip, last, minusOne := broadcast("from"), XMM(), YMM()
	VPCMPEQD(minusOne, minusOne, minusOne)
	VMOVDQA(minusOne.AsX(), last)
	VPADDD(skip.AsX(), last, last)
	Label("loop")
	for _, x := range xors {
		VPSUBD(skip, x, x)
	}
	VPSUBD(minusOne, leastOfAll(xors), skip)
	VPADDD(skip.AsX(), last, last)
	VMOVD(last, Mem{Base: out})
	ADDQ(U8(4), out)
	DECQ(left)
	JNE(LabelRef("loop"))
	VZEROUPPER()
	RET()
}
