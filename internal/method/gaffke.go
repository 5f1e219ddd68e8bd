package method

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"rmdpx/internal/mdp"
	"rmdpx/internal/random"
)

// mostLevels is how many different returns Gaffke's bound tells apart.
const mostLevels = 4096

// gaffke bounds the mean of independent returns from below: it is the lower
// quantile of their average, with the floor as one more, under uniformly random weights.
func (p *Problem) gaffke(x played, tail float64) float64 {
	if math.IsInf(x.floor, -1) {
		return x.floor
	}
	levels, counts := x.levels()
	var sampler random.Dirichlet
	sampler.Reset(counts)
	draws := p.drawsFor(tail)
	draws = max(draws, min(p.finalDraws(draws), 4_000_000/len(levels)), int(math.Ceil(1/tail)))
	means, weights, source := make([]float64, draws), make([]float64, len(levels)), p.Stream.For("weights").Source()
	for i := range means {
		sampler.Fill(weights, &source)
		means[i] = mdp.Dot(weights, levels)
	}
	return x.floor + lowerQuantile(means, tail)
}

// levels counts the heights above the floor, and the floor itself. Past
// mostLevels, each is lowered to the least of some near ones.
func (x played) levels() (levels, counts []float64) {
	sorted := slices.Sorted(slices.Values(x.returns))
	levels, counts = []float64{0}, []float64{1}
	width := 0.0
	if len(sorted) > mostLevels {
		width = (sorted[len(sorted)-1] - sorted[0]) / mostLevels
	}
	for _, total := range sorted {
		if height := total - x.floor; height > levels[len(levels)-1]+width {
			levels, counts = append(levels, height), append(counts, 0)
		}
		counts[len(counts)-1]++
	}
	return levels, counts
}

// guess approximates the bound that scale times as many such returns would give.
func (x played) guess(scale, tail float64) float64 {
	if math.IsInf(x.floor, -1) {
		return x.floor
	}
	n, heights := scale*float64(len(x.returns))+1, make([]float64, len(x.returns))
	for i, total := range x.returns {
		heights[i] = total - x.floor
	}
	mean, length := scale*mdp.Sum(heights)/n, norm(heights)
	if mean == 0 {
		return x.floor
	}
	// On a log scale the guess stays above the floor, as the bound does.
	spread := math.Sqrt(max(0, scale/n*(length/mean)*(length/mean)-1) / (n + 1))
	if !mdp.Unbounded(x.expected) {
		mean = max(0, x.expected-x.floor) * (n - 1) / n
	}
	return x.floor + mean*math.Exp(distuv.UnitNormal.Quantile(tail)*spread-spread*spread/2)
}
