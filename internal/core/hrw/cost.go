package hrw

import "math"

// uniform maps a score to the open interval from 0 to 1. It keeps only 44
// bits, so that one step of it outweighs the rounding errors of cost, which
// therefore never rises with the score.
func uniform(score uint64) float64 { return (float64(int64(score>>20)) + 0.5) * 0x1p-44 }

// cost returns -ln(uniform(score)), with the same bits on every architecture.
// math.Log does not promise that. The conversions to float64 keep the compiler
// from fusing a product with a sum, which would round differently.
func cost(score uint64) float64 {
	exp, s := reduce(uniform(score))
	square, sum := s*s, 1.0/19
	for _, c := range [...]float64{1.0 / 17, 1.0 / 15, 1.0 / 13, 1.0 / 11, 1.0 / 9, 1.0 / 7, 1.0 / 5, 1.0 / 3, 1} {
		sum = float64(sum*square) + c
	}
	return -(float64(exp*math.Ln2) + float64((s+s)*sum))
}

// roughCost is cost by a shorter series, which is off by less than one part in 2^28.
func roughCost(score uint64) float64 {
	exp, s := reduce(uniform(score))
	s2 := s * s
	s4 := s2 * s2
	return -(exp*math.Ln2 + s*(2+s2*(2.0/3)+s4*(2.0/5+s2*(2.0/7)+s4*(2.0/9))))
}

// reduce splits u into m × 2^exp, with m from √½ up to √2.
// Then ln m = 2(s + s³/3 + s⁵/5 + ...), and |s| < 0.172.
func reduce(u float64) (exp, s float64) {
	bits := math.Float64bits(u)
	shift := int64(bits-math.Float64bits(math.Sqrt2/2)) >> 52
	m := math.Float64frombits(bits - uint64(shift)<<52)
	return float64(shift), (m - 1) / (m + 1)
}
