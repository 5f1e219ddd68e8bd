package method

import (
	"math"
	"slices"

	"rmdpx/internal/mdp"
	"rmdpx/internal/robust"
)

// A Comparison sets a policy against a baseline.
type Comparison struct {
	// Improvement is the lower δ-quantile of the difference in return.
	Improvement float64
	// Better and Worse are the shares of draws in which the policy's return is
	// surely higher, and surely lower.
	Better, Worse float64
}

// Compare evaluates a result's policy and a baseline in the same drawn MDPs.
// Where the method kept draws apart from its choice, it uses those. The
// setting must pass the check of Given.
func (p *Problem) Compare(result Result, baseline mdp.Policy) Comparison {
	if slices.Equal(result.Policy, baseline) {
		return Comparison{}
	}
	s := result.evidence
	if s.Count == 0 {
		s = p.sequence(p.Delta)
	}
	evaluators := []*evaluator{newEvaluator(p.Model, result.Policy), newEvaluator(p.Model, baseline)}
	// Assuming the worst of unseen outcomes is safe for one return, but would
	// flatter the policy against a thinly logged baseline. So each draw is also
	// read hopefully, and the smaller of the two differences counts.
	if p.Model.Open {
		m := p.hopeful(baseline)
		evaluators = append(evaluators, newEvaluator(m, result.Policy), newEvaluator(m, baseline))
	}
	p.evaluate(s, closely, evaluators...)

	gains, better, worse := make([]float64, s.Count), 0.0, 0.0
	for i := range gains {
		least, most := math.Inf(1), math.Inf(-1)
		for both := range slices.Chunk(evaluators, 2) {
			least, most = min(least, both[0].low[i]-both[1].high[i]), max(most, both[0].high[i]-both[1].low[i])
		}
		if gains[i] = least; least > 0 {
			better++
		} else if most < 0 {
			worse++
		}
	}
	n := float64(s.Count)
	return Comparison{Improvement: p.lowerQuantile(gains), Better: better / n, Worse: worse / n}
}

// hopeful returns the open model in which all that the log does not show pays
// the highest reward, not the lowest, and leads to the baseline's best state.
func (p *Problem) hopeful(baseline mdp.Policy) *mdp.Model {
	m := p.Model
	highest := slices.Max(m.Reward)
	for state := range m.States {
		if m.Terminal(state) {
			highest = max(highest, 0)
		}
	}
	other := *m
	other.Reward = slices.Clone(m.Reward)
	for pair, action := range m.Action {
		rewards := other.Row(other.Reward, pair)
		if action != mdp.Synthetic {
			rewards = rewards[len(rewards)-1:] // the step to "elsewhere"
		}
		for j := range rewards {
			rewards[j] = highest
		}
	}
	values := robust.Solve(&other, robust.Point{Model: m, Kernel: p.PlugIn()}, robust.Options{Policy: baseline}).Values
	values = values[:len(values)-1]
	best := int32(slices.Index(values, slices.Max(values)))
	other.Next = slices.Clone(m.Next)
	for t, end := m.Transitions(m.NumPairs() - 1); t < end; t++ {
		other.Next[t] = best
	}
	return &other
}
