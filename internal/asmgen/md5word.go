package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// shortWord emits md5batch.Word for a key of up to 55 bytes, which is one block. It
// uses only instructions that every amd64 has.
func shortWord() {
	TEXT("shortWord", NOSPLIT, "func(key string) uint32")
	block, size := AllocLocal(56), Load(Param("key").Len(), GP64()).(GPVirtual)
	fillBlock(block, Load(Param("key").Base(), GP64()), size)
	SHLQ(U8(3), size)

	const first = 0x67452301
	a, b, c, d := GP32(), GP32(), GP32(), GP32()
	MOVL(U32(first), a)
	MOVL(U32(0xefcdab89), b)
	MOVL(U32(0x98badcfe), c)
	MOVL(U32(0x10325476), d)
	for step := range 61 { // the last three change only the other words
		round := rounds[step/16]
		ADDL(I32(int32(sine(step))), a)
		switch word := (round.first + step*round.stride) % 16; {
		case word < 14:
			ADDL(block.Offset(4*word), a)
		case word == 14: // the size in bits, whose high half is 0
			ADDL(size.As32(), a)
		}
		addMix(step/16, a, b, c, d)
		ROLL(U8(round.shifts[step%4]), a)
		ADDL(b, a)
		a, b, c, d = d, a, b, c
	}
	ADDL(U32(first), b)
	Store(b, ReturnIndex(0))
	RET()
}

// addMix adds a round's function to a. Each step waits for b, so that comes in last.
func addMix(round int, a, b, c, d Register) {
	f := GP32()
	MOVL(d, f)
	switch round {
	case 0:
		XORL(c, f)
		ANDL(b, f)
		XORL(d, f)
	case 1: // the two halves share no bit, so each may be added alone
		NOTL(f)
		ANDL(c, f)
		ADDL(f, a)
		MOVL(d, f)
		ANDL(b, f)
	case 2:
		XORL(c, f)
		XORL(b, f)
	case 3:
		NOTL(f)
		ORL(b, f)
		XORL(c, f)
	}
	ADDL(f, a)
}

// fillBlock stores the key, its end marker and zeros in seven words of 8 bytes. It reads
// only within the key, and has no branch that depends on the size of one of 8 bytes or more.
func fillBlock(block Mem, key, size Register) {
	zero, tail, whole := GP64(), GP64(), GP64()
	XORL(zero.As32(), zero.As32())
	MOVQ(size, whole)
	ANDQ(I8(-8), whole)
	CMPQ(size, U8(8))
	JAE(LabelRef("long"))

	Comment("The tail is the marker above the bytes that fill no word.")
	MOVQ(U32(0x80), tail)
	MOVQ(size, RCX)
	JMP(LabelRef("more"))
	Label("next")
	SHLQ(U8(8), tail)
	next := GP64()
	MOVBQZX(Mem{Base: key, Index: RCX, Scale: 1}, next)
	ORQ(next, tail)
	Label("more")
	DECQ(RCX)
	JGE(LabelRef("next"))
	for offset := 0; offset < 56; offset += 8 {
		MOVQ(zero, block.Offset(offset))
	}
	JMP(LabelRef("end"))

	Label("long")
	for offset := 0; offset < 48; offset += 8 {
		from, word := GP64(), GP64()
		LEAQ(Mem{Base: key, Disp: offset}, from)
		CMPQ(whole, U8(offset))
		CMOVQLS(key, from)
		MOVQ(Mem{Base: from}, word)
		CMOVQLS(zero, word)
		MOVQ(word, block.Offset(offset))
	}
	MOVQ(zero, block.Offset(48))
	Comment("Put the marker above the last seven bytes, and drop those that are in a whole word.")
	MOVQ(Mem{Base: key, Index: size, Scale: 1, Disp: -8}, tail)
	SHRQ(U8(8), tail)
	BTSQ(U8(63), tail)
	IMUL3Q(I8(-8), size, RCX)
	ADDQ(U8(56), RCX)
	SHRQ(CL, tail)

	Label("end")
	MOVQ(tail, block.Idx(whole, 1))
}
