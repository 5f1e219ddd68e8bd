package mdp

import "slices"

// A Policy gives each pair the probability that its state takes its action.
// With a horizon it may do so for each step in turn; see At.
type Policy []float64

// UniformPolicy takes each of a state's actions equally often.
func (m *Model) UniformPolicy() Policy {
	policy := make(Policy, m.NumPairs())
	for state := range m.States {
		lo, hi := m.Pairs(state)
		Normalize(policy[lo:hi])
	}
	return policy
}

// Choice returns the pair that a policy takes most often in a non-terminal state.
func (m *Model) Choice(policy Policy, state int) int {
	best, end := m.Pairs(state)
	for pair := best + 1; pair < end; pair++ {
		if policy[pair] > policy[best] {
			best = pair
		}
	}
	return best
}

// Visits returns the discounted number of times that a policy takes each pair.
// The model must have no horizon. At discount 1 an endless loop counts as an end.
func (m *Model) Visits(policy Policy, p Kernel) []float64 {
	chain := NewChain(m)
	chain.Follow(policy, func(pair int) []float64 { return m.Row(p, pair) })
	if m.Total() {
		chain.cutLoops()
	}
	byState, visits := make([]float64, len(m.States)), make([]float64, m.NumPairs())
	chain.reversed(m.Initial).Solve(byState, 1e-10)
	for state, times := range byState {
		for pair, end := m.Pairs(state); pair < end; pair++ {
			visits[pair] = max(times, 0) * policy[pair]
		}
	}
	return visits
}

// Mixed reports whether the policy is randomised anywhere.
func (p Policy) Mixed() bool {
	return slices.ContainsFunc(p, func(share float64) bool { return share > 0 && share < 1 })
}
