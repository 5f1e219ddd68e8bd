package dataset

import (
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
)

// SetHorizon gives a model its horizon, unless a policy for that many steps would be too large.
func SetHorizon(m *mdp.Model, horizon int) error {
	if horizon > m.LongestHorizon() {
		return input.Errorf("a horizon of %d steps is over the limit of %d for %d state-action pairs; lower it, or use a discount alone", horizon, m.LongestHorizon(), m.NumPairs())
	}
	m.Horizon = horizon
	return nil
}

// NameStates lists the labels of some states, leaving out those that have none.
func NameStates(m *mdp.Model, states []int) string {
	var labels []string
	for _, state := range slices.Sorted(slices.Values(states)) {
		if m.States[state] != "" {
			labels = append(labels, m.States[state])
		}
	}
	return input.List(labels)
}
