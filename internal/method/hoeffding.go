package method

import (
	"math"

	"rmdpx/internal/robust"
)

// hoeffding is the paper's distribution-free L1 ball around the frequencies,
// with radius ψ = √(2/n · (ln(U/δ) + k ln 2)).
var hoeffding = Method{
	Name:        "hoeffding",
	Guarantee:   frequentist,
	Solve:       func(p *Problem) Result { return p.proven().againstHoeffding(anyValues) },
	needsCounts: true,
}

// hoeffdingMonotone has the radius ψ = √(2/n · ln(Uk/δ)).
var hoeffdingMonotone = Method{
	Name:        "hoeffding-monotone",
	Guarantee:   "It holds for at least {confidence} of datasets only if the order of the states' values was known beforehand, which is not checked.",
	Solve:       func(p *Problem) Result { return p.proven().againstHoeffding(math.Log) },
	needsCounts: true,
}

// anyValues is the log of the 2ᵏ events that a union bound over all value
// functions covers. Monotone ones need only k.
func anyValues(k float64) float64 { return k * math.Ln2 }

func (p *Problem) againstHoeffding(logEvents func(k float64) float64) Result {
	return p.against(p.hoeffdingBalls(logEvents))
}

func (p *Problem) hoeffdingBalls(logEvents func(k float64) float64) *robust.Balls {
	m := p.Model
	balls := robust.NewBalls(m, m.Frequencies(p.Evidence.Counts))
	balls.Observed = p.ObservedSupport
	logTail := math.Log(pairTail(m, p.Delta))
	for _, pair := range m.Uncertain() {
		n := p.Evidence.Samples(pair)
		// Without samples this is infinite, and so the whole simplex.
		balls.Radius[pair] = min(2, math.Sqrt(2/n*(logEvents(p.Evidence.Successors(pair))-logTail)))
	}
	return balls
}
