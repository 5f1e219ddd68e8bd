package method

import (
	"slices"

	"rmdpx/internal/mdp"
	"rmdpx/internal/posterior"
)

// The relative error allowed in a drawn MDP's return. It is always subtracted.
const (
	roughly = 1e-4
	closely = 1e-6
)

// batchEntries caps the probabilities drawn at a time. Batches key their own
// random streams, so changing it changes results.
const batchEntries = 1 << 21

// drawnReturns bracket a policy's return in each drawn MDP.
type drawnReturns struct{ low, high []float64 }

// returns evaluates the policies on the same draws. Unless those are held
// already, it draws them in batches, and only the pairs that the policies use.
func (p *Problem) returns(s posterior.Sequence, precision float64, policies ...mdp.Policy) []drawnReturns {
	m := p.Model
	used := slices.DeleteFunc(m.Uncertain(), func(pair int) bool {
		return !slices.ContainsFunc(policies, func(policy mdp.Policy) bool { return policy[pair] > 0 })
	})
	out := make([]drawnReturns, len(policies))
	evaluators := make([]evaluator, len(policies))
	for i, policy := range policies {
		evaluators[i] = evaluator{model: m, policy: policy, chain: mdp.NewChain(m), v: make([]float64, len(m.States))}
	}
	batch := s.Count
	if p.tooLargeToHold(s.Count) {
		batch = max(1, batchEntries/len(m.Next))
	}
	for first := 0; first < s.Count; first += batch {
		draws := &p.Cache.held
		if part := s.Slice(first, min(first+batch, s.Count)); part != p.Cache.sequence {
			draws = &p.Cache.batch
			draws.Load(m, used, part)
		}
		for i := range evaluators {
			for draw := range draws.Count() {
				r := evaluators[i].evaluate(draws, draw, precision)
				out[i].low, out[i].high = append(out[i].low, r.Low), append(out[i].high, r.High)
			}
		}
	}
	return out
}

// An evaluator follows one policy through the draws. Each draw's values start
// the solve for the next.
type evaluator struct {
	model  *mdp.Model
	policy mdp.Policy
	chain  *mdp.Chain
	v      []float64
}

func (e *evaluator) evaluate(draws *posterior.Draws, draw int, precision float64) mdp.Interval {
	e.chain.Reset()
	for state := range e.v {
		for pair, end := e.model.Pairs(state); pair < end; pair++ {
			if share := e.policy[pair]; share > 0 {
				e.chain.Add(pair, share, draws.Row(pair, draw))
			}
		}
		e.chain.EndState()
	}
	return e.chain.Return(e.v, precision*mdp.MaxAbs(e.v))
}

// A Comparison sets a policy against a baseline.
type Comparison struct {
	// Improvement is the lower δ-quantile of the difference in return.
	Improvement float64
	// Better is the share of draws in which the policy's return is higher.
	Better float64
}

// Compare evaluates a result's policy and a baseline in the same drawn MDPs.
// Where the method kept draws apart from its choice, it uses those.
func (p *Problem) Compare(result Result, baseline mdp.Policy) Comparison {
	if slices.Equal(result.Policy, baseline) {
		return Comparison{}
	}
	s := result.evidence
	if s.Count == 0 {
		s = p.sequence(p.Delta)
	}
	r := p.returns(s, closely, result.Policy, baseline)
	gains, better := r[0].low, 0
	for i := range gains {
		if gains[i] -= r[1].high[i]; gains[i] > 0 {
			better++
		}
	}
	return Comparison{Improvement: p.lowerQuantile(gains), Better: float64(better) / float64(len(gains))}
}
