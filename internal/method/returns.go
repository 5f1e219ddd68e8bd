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

// An evaluator follows one policy through the draws. Each draw's values start
// the solve for the next.
type evaluator struct {
	model  *mdp.Model
	policy mdp.Policy
	chain  *mdp.Chain
	v      []float64
	// low and high bracket the return in each drawn MDP.
	low, high []float64
}

func newEvaluator(m *mdp.Model, policy mdp.Policy) *evaluator {
	return &evaluator{model: m, policy: policy, chain: mdp.NewChain(m), v: make([]float64, len(m.States))}
}

// evaluate takes the evaluators through the same draws. Unless those are held
// already, it draws them in batches, and only the pairs that the policies use.
func (p *Problem) evaluate(s posterior.Sequence, precision float64, evaluators ...*evaluator) {
	m := p.Model
	used := slices.DeleteFunc(m.Uncertain(), func(pair int) bool {
		return !slices.ContainsFunc(evaluators, func(e *evaluator) bool { return e.policy[pair] > 0 })
	})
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
		for _, e := range evaluators {
			for draw := range draws.Count() {
				e.add(draws, draw, precision)
			}
		}
	}
}

func (e *evaluator) add(draws *posterior.Draws, draw int, precision float64) {
	e.chain.Reset()
	for state := range e.v {
		for pair, end := e.model.Pairs(state); pair < end; pair++ {
			if share := e.policy[pair]; share > 0 {
				e.chain.Add(pair, share, draws.Row(pair, draw))
			}
		}
		e.chain.EndState()
	}
	r := e.chain.Return(e.v, precision*mdp.MaxAbs(e.v))
	e.low, e.high = append(e.low, r.Low), append(e.high, r.High)
}
