package mdp

import "math"

// These loops stand in for gonum's floats, whose sums depend in their last
// bits on how a slice is aligned in memory. Results here must repeat exactly.

// Dot returns the inner product of x and the start of y.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	var even, odd float64
	j := 1
	for ; j < len(x); j += 2 {
		even += x[j-1] * y[j-1]
		odd += x[j] * y[j]
	}
	if j == len(x) {
		even += x[j-1] * y[j-1]
	}
	return even + odd
}

// Sum returns the sum of x.
func Sum(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
}

// MaxAbs returns ‖x‖∞.
func MaxAbs(x []float64) (norm float64) {
	for _, v := range x {
		if a := math.Abs(v); a > norm {
			norm = a
		}
	}
	return norm
}

// Spacing bounds the gap between float64 numbers of up to a size, and so the
// error of one operation on them. Among subnormal numbers it stops shrinking.
func Spacing(size float64) float64 {
	if size > 0 && size < 0x1p-1022 {
		return math.SmallestNonzeroFloat64
	}
	return 0x1p-52 * size
}

// Normalize scales non-negative weights to sum to 1. All zeros become uniform.
func Normalize(weights []float64) {
	sum := Sum(weights)
	for j := range weights {
		if sum == 0 {
			weights[j] = 1 / float64(len(weights))
		} else {
			weights[j] /= sum
		}
	}
}

// An Interval is the range of a set of numbers.
type Interval struct{ Low, High float64 }

// Empty is the range of no numbers.
func Empty() Interval { return Interval{math.Inf(1), math.Inf(-1)} }

// With returns the interval widened to hold x.
func (i Interval) With(x float64) Interval {
	if x < i.Low {
		i.Low = x
	}
	if x > i.High {
		i.High = x
	}
	return i
}

// Span is the interval's length.
func (i Interval) Span() float64 { return i.High - i.Low }
