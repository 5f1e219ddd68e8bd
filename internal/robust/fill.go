package robust

import "rmdpx/internal/mdp"

// A filler pours probability mass into successors from the lowest target up.
// It finds the level by weighted selection rather than sorting, and first
// tries the successor that marked the level last time.
type filler struct {
	pivot        []int32 // by pair
	all          []int32 // 0, 1, 2, …
	below, above []int32
}

func newFiller(m *mdp.Model) filler {
	pairs, k := m.NumPairs(), m.MaxSupport()
	slab := make([]int32, pairs+3*k)
	f := filler{pivot: slab[:pairs], all: slab[pairs:][:k], below: slab[pairs+k:][:k], above: slab[pairs+2*k:]}
	for j := range f.all {
		f.all[j] = int32(j)
	}
	return f
}

// fill sets p to the cheapest way to place mass, with at most room[j] on j.
func (f *filler) fill(pair int, z, room []float64, mass float64, p []float64) {
	room, p = room[:len(z)], p[:len(z)]
	pivot := f.pivot[pair]
	rest, ties := pour(z, room, z[pivot], mass, p)
	if rest < 0 || rest > room[pivot] {
		pivot = f.level(z, room, mass, pivot)
		f.pivot[pair] = pivot
		rest, ties = pour(z, room, z[pivot], mass, p)
	}
	rest = max(rest, 0)
	if ties > 1 {
		for j, x := range z {
			if x == z[pivot] && j != int(pivot) && rest > room[pivot] {
				p[j] = min(room[j], rest)
				rest -= p[j]
			}
		}
	}
	p[pivot] = rest
}

// pour fills the successors below a level and empties the others. It returns
// the mass left over, and how many successors lie at the level itself.
func pour(z, room []float64, level, mass float64, p []float64) (rest float64, ties int) {
	room, p = room[:len(z)], p[:len(z)]
	for j, x := range z {
		p[j] = room[j] * indicator[bit(x < level)]
		mass -= p[j]
		ties += bit(x == level)
	}
	return mass, ties
}

// level returns the successor at whose target the mass runs out.
func (f *filler) level(z, room []float64, mass float64, pivot int32) int32 {
	below, above := f.below, f.above
	for open := f.all[:len(z)]; ; pivot = open[len(open)/2] {
		level := z[pivot]
		var under, upTo float64
		var nBelow, nAbove int
		// Writing never overtakes reading, so open may alias below or above.
		for _, j := range open {
			less, more := bit(z[j] < level), bit(z[j] > level)
			below[nBelow], above[nAbove] = j, j
			nBelow, nAbove = nBelow+less, nAbove+more
			under += room[j] * indicator[less]
			upTo += room[j] * indicator[more^1]
		}
		switch {
		case mass < under && nBelow > 0:
			open = below[:nBelow]
		case mass > upTo && nAbove > 0:
			open, mass = above[:nAbove], mass-upTo
		default:
			return pivot
		}
	}
}

// Comparisons of targets are as good as random, so the loops above multiply
// by an indicator where a branch would be mispredicted half the time.
var indicator = [2]float64{0, 1}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
