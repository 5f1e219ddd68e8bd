package method

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"rmdpx/internal/mdp"
	"rmdpx/internal/robust"
)

// clopperPearson bounds each transition by an exact binomial interval, each
// side at tail δ/(2Uk).
var clopperPearson = Method{
	Name:      "clopper-pearson",
	Guarantee: frequentist,
	Solve: func(p *Problem) Result {
		p = p.proven()
		return p.against(p.binomialBoxes())
	},
	needsCounts: true,
}

// PriorFreeBound returns a policy's worst return over the Clopper-Pearson box.
// The box covers all policies at once, so this holds however it was chosen.
func (p *Problem) PriorFreeBound(policy mdp.Policy) float64 {
	p = p.proven()
	boxes := p.binomialBoxes()
	return p.worstReturn(boxes, solve(p.Evidence, boxes, robust.Options{Policy: policy}).Values)
}

func (p *Problem) binomialBoxes() *robust.Boxes {
	m := p.Model
	low, high := make([]float64, len(m.Next)), make([]float64, len(m.Next))
	type question struct{ count, n, tail float64 }
	answers := map[question]mdp.Interval{}
	share := pairTail(m, p.Delta) / 2
	for _, pair := range m.Uncertain() {
		n, tail := p.Evidence.Samples(pair), share/p.Evidence.Successors(pair)
		lo, hi := m.Transitions(pair)
		for t := lo; t < hi; t++ {
			q := question{p.Evidence.Counts[t], n, tail}
			answer, known := answers[q]
			if !known {
				answer = BinomialInterval(q.count, n, tail)
				answers[q] = answer
			}
			low[t], high[t] = answer.Low, answer.High
		}
		if unseen, open := p.Evidence.Unseen(pair); open {
			high[unseen] = 1 // it stands for many successors, not one
		}
	}
	return robust.NewBoxes(m, low, high)
}

// BinomialInterval returns the Clopper-Pearson interval for count successes in
// n trials, with each end wrong with probability at most tail.
func BinomialInterval(count, n, tail float64) mdp.Interval {
	return mdp.Interval{Low: binomialFloor(count, n, tail), High: 1 - binomialFloor(n-count, n, tail)}
}

func binomialFloor(count, n, tail float64) float64 {
	switch {
	case count == 0:
		return 0
	case n <= 1e7:
		return mathext.InvRegIncBeta(count, n-count+1, tail)
	}
	// The beta function loses its digits at such counts. Chernoff's bound,
	// n·KL(rate‖p) ≥ ln(1/tail), is a little wider, and as safe.
	rate := count / n
	low, high := 0.0, rate
	for range 100 {
		p := (low + high) / 2
		divergence := count * math.Log1p((rate-p)/p)
		if count < n {
			divergence += (n - count) * math.Log1p((p-rate)/(1-p))
		}
		if divergence >= -math.Log(tail) {
			low = p
		} else {
			high = p
		}
	}
	return low
}
