package mdp

// A Policy gives each pair the probability that its state takes its action.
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

// Occupancy returns each pair's share of the discounted steps that a policy
// takes. It is meant for ranking, and follows at most 2,000 steps.
func (m *Model) Occupancy(policy Policy, p Kernel) []float64 {
	share := make([]float64, m.NumPairs())
	now, then := append([]float64(nil), m.Initial...), make([]float64, len(m.States))
	for step := 0; step < 2000 && Sum(now) > 1e-3; step++ {
		clear(then)
		for state, mass := range now {
			for pair, end := m.Pairs(state); pair < end; pair++ {
				if flow := mass * policy[pair]; flow > 0 {
					share[pair] += flow
					for t, last := m.Transitions(pair); t < last; t++ {
						then[m.Next[t]] += m.Discount * flow * p[t]
					}
				}
			}
		}
		now, then = then, now
	}
	Normalize(share)
	return share
}
