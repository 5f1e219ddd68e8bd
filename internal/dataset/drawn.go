package dataset

import (
	"rmdpx/internal/mdp"
	"rmdpx/internal/random"
)

// RewardDistributions gives each transition of a model the rewards of its
// repeated rows. An entry is nil where the reward is always the model's.
type RewardDistributions []*RewardDistribution

// A RewardDistribution holds the rewards that one transition may pay.
type RewardDistribution struct {
	values  []float64
	weights random.Cumulative
}

// distributionOf returns nil unless the rows that can happen differ in reward.
func distributionOf(group []row) *RewardDistribution {
	if len(group) == 1 {
		return nil
	}
	var values, weights []float64
	spread := mdp.Empty()
	for _, x := range group {
		if x.probability > 0 {
			values, weights, spread = append(values, x.reward), append(weights, x.probability), spread.With(x.reward)
		}
	}
	if len(values) == 0 || spread.Span() == 0 {
		return nil
	}
	return &RewardDistribution{values, random.NewCumulative(weights)}
}

func (d *RewardDistribution) draw(source *random.Source) float64 {
	return d.values[d.weights.Draw(source)]
}

// varyIn reports whether any transition from a state has more than one reward.
func (r RewardDistributions) varyIn(m *mdp.Model, state int) bool {
	for pair, end := m.Pairs(state); pair < end && r != nil; pair++ {
		for t, last := m.Transitions(pair); t < last; t++ {
			if r[t] != nil {
				return true
			}
		}
	}
	return false
}

// Widen carries the distributions from their model over to the one that its
// Widen returned.
func (r RewardDistributions) Widen(listed, wide *mdp.Model) RewardDistributions {
	moved := make(RewardDistributions, len(wide.Next))
	for pair := range listed.NumPairs() {
		for t, last := listed.Transitions(pair); t < last; t++ {
			at, _ := wide.FindTransition(pair, int(listed.Next[t])) // wide has every successor
			moved[at] = r[t]
		}
	}
	return moved
}
