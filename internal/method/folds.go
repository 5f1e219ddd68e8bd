package method

import (
	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
	"rmdpx/internal/robust"
)

// A rule chooses a policy from evidence that holds a part of all the samples.
// It must be as bold on a half as on the whole. A rule that fewer samples made
// more timid would earn more in the folds than it does in earnest.
type rule func(e *evidence.Evidence, part float64) mdp.Policy

// splits is how many times the data are halved. Each half takes a turn to choose.
const splits = 5

// A fold is one half of the data to choose a policy on, and the other to score it on.
type fold struct{ choose, score *evidence.Evidence }

// folds halves each pair's samples at random, an odd one going either way.
func (p *Problem) folds() []fold {
	if p.halves != nil {
		return p.halves
	}
	e, m := p.finite(p.Evidence), p.Model
	for split := range splits {
		first, second := make(mdp.Counts, len(m.Next)), make(mdp.Counts, len(m.Next))
		source := p.Stream.For("folds").At(split).Source()
		for state := range m.States {
			lo, hi := m.Pairs(state)
			for pair := lo; pair < hi; pair++ {
				a, b, counts := m.Row(first, pair), m.Row(second, pair), m.Row(e.Counts, pair)
				// A state's one sample leaves nothing to choose there. The step into it
				// is then in one half only, so the other cannot profit from knowing it.
				if lonely(e, lo, hi) {
					copy(a, counts)
					copy(b, counts)
					continue
				}
				if source.Uint64()&1 == 1 {
					a, b = b, a
				}
				source.Halve(a, b, counts)
			}
		}
		a, b := e.WithCounts(first), e.WithCounts(second)
		p.halves = append(p.halves, fold{a, b}, fold{b, a})
	}
	return p.halves
}

// finite returns evidence in which no state loses for ever. On a part of the
// samples some thinly logged state nearly always would, at discount 1, and all
// that is unseen leads there. It counts as twice as bad as the worst that does not.
func (p *Problem) finite(e *evidence.Evidence) *evidence.Evidence {
	if !e.Model.Total() || e.Rewards.Low >= 0 || e.Lost != nil {
		return e
	}
	other, least := *e, 0.0
	for _, value := range solve(e, caution{}.nature(e), robust.Options{}).Values {
		if !mdp.Unbounded(value) {
			least = min(least, value)
		}
	}
	least = 2*least + e.Rewards.Low
	other.Lost = &least
	return &other
}

// lonely reports whether the pairs from lo to hi have one sample among them.
func lonely(e *evidence.Evidence, lo, hi int) bool {
	total := 0.0
	for pair := lo; pair < hi && total <= 1; pair++ {
		total += e.Samples(pair)
	}
	return total == 1
}

// refit returns the policy that a rule chooses in each fold.
func (p *Problem) refit(r rule) []mdp.Policy {
	folds := p.folds()
	policies := make([]mdp.Policy, len(folds))
	for i, f := range folds {
		policies[i] = r(f.choose, 0.5)
	}
	return policies
}

// crossValidate returns the mean score of the folds' policies, each on the
// half that did not choose it.
func (p *Problem) crossValidate(policies []mdp.Policy, score func(*evidence.Evidence, mdp.Policy) float64) (mean float64) {
	for i, f := range p.folds() {
		// A half may show a loop that pays for ever. That is no credit to the policy.
		if earned := score(f.score, policies[i]); earned < 0 || !mdp.Unbounded(earned) {
			mean += earned / float64(len(policies))
		}
	}
	return mean
}

// plugInReturn takes the frequencies for the truth, and the worst outcome
// where there are none.
func plugInReturn(e *evidence.Evidence, policy mdp.Policy) float64 {
	return e.Model.Return(plugInValues(e, policy))
}

func plugInValues(e *evidence.Evidence, policy mdp.Policy) []float64 {
	return plugIn(e, policy).Values
}

func plugIn(e *evidence.Evidence, policy mdp.Policy) robust.Solution {
	return solve(e, caution{}.nature(e), robust.Options{Policy: policy})
}
