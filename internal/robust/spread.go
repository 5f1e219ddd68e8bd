package robust

import (
	"math"

	"rmdpx/internal/mdp"
)

// Spread values a pair at the mean of p·z less Deviations standard deviations,
// for p ~ Dirichlet(Alpha). It needs no draws, so it suits large models.
//
// That value is the worst case over a χ² ball around the Dirichlet's mean.
// Where the formula would need negative probabilities, the ball's own answer
// is used, which keeps the backup monotone.
type Spread struct {
	Model      *mdp.Model
	Alpha      []float64 // by transition
	Deviations float64
}

// Worst implements Nature.
func (n Spread) Worst(pair int, z, p []float64) float64 {
	alpha := n.Model.Row(n.Alpha, pair)
	total := mdp.Sum(alpha)
	radius := n.Deviations * n.Deviations / (total + 1)
	for j, a := range alpha {
		p[j] = a / total
	}
	for {
		mass := mdp.Sum(p)
		mean, variance := mdp.Dot(p, z)/mass, 0.0
		for j, x := range z {
			variance += p[j] * (x - mean) * (x - mean)
		}
		tilt := 0.0
		if noise := 1e-14 * mean; variance > mass*noise*noise {
			tilt = math.Sqrt(max(0, radius+1-1/mass) / variance)
		}
		dropped := false
		for j, x := range z {
			if p[j] > 0 && tilt*(x-mean) > 1/mass {
				p[j], dropped = 0, true
			}
		}
		if !dropped {
			for j, x := range z {
				p[j] *= 1/mass - tilt*(x-mean)
			}
			mdp.Normalize(p)
			return mdp.Dot(p, z)
		}
	}
}
