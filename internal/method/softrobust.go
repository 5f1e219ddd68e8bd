package method

import (
	"gonum.org/v1/gonum/stat/distuv"

	"rmdpx/internal/posterior"
	"rmdpx/internal/robust"
)

// softRobust solves v = maxₐ (β·CVaR + (1 − β)·mean of draw·z), with the CVaR at
// the tail δ. That value bounds nothing, so the policy is certified on fresh draws.
// See Lobo, Ghavamzadeh and Petrik, "Soft-robust algorithms for batch reinforcement learning" (2020).
var softRobust = Method{
	Name:      "soft-robust",
	Guarantee: percentile.Guarantee,
	Solve: func(p *Problem) Result {
		choose, certify := p.sequence(p.Delta).Split()
		return p.certify(solve(p.Evidence, p.soft(choose), p.watched("solving")).Policy, certify)
	},
	tail:         wholeTail,
	splits:       true,
	approximates: true,
}

// DefaultSoftWeight is the usual Setting.SoftWeight.
const DefaultSoftWeight = 0.5

// soft takes a Normal's CVaR where the draws are too many to hold.
func (p *Problem) soft(s posterior.Sequence) robust.Nature {
	if belief, ok := s.Posterior.(*posterior.Dirichlet); ok && tooLargeToHold(p.Model, s.Count) {
		shortfall := distuv.UnitNormal.Prob(distuv.UnitNormal.Quantile(p.Delta)) / p.Delta
		return robust.Spread{Model: p.Model, Alpha: belief.Alpha, Deviations: p.SoftWeight * shortfall}
	}
	return robust.NewSoft(p.quantile(p.hold(s), p.Delta), p.SoftWeight)
}
