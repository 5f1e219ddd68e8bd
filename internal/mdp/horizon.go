package mdp

import (
	"iter"
	"math"
	"slices"
)

// MaxPlan is the most that a horizon times the number of pairs may be, as a
// policy holds a share for each.
const MaxPlan = 20_000_000

// Total reports whether the return is the plain sum of rewards until the process ends.
func (m *Model) Total() bool { return m.Discount == 1 && m.Horizon == 0 }

// LongestHorizon is the most steps that MaxPlan allows this model.
func (m *Model) LongestHorizon() int { return max(1, MaxPlan/m.NumPairs()) }

// Steps is the number of steps that a policy may tell apart.
func (m *Model) Steps() int { return max(1, m.Horizon) }

// At returns what a policy does at a step, counted from 0.
func (m *Model) At(policy Policy, step int) Policy {
	if pairs := m.NumPairs(); len(policy) > pairs {
		return policy[step*pairs:][:pairs]
	}
	return policy
}

// Layers yields what a policy does at each step, or once if it has only the one layer.
func (m *Model) Layers(policy Policy) iter.Seq2[int, Policy] {
	return func(yield func(int, Policy) bool) {
		for step := 0; step*m.NumPairs() < len(policy) && yield(step, m.At(policy, step)); {
			step++
		}
	}
}

// EveryStep returns a copy of a policy that has shares of its own for each step.
func (m *Model) EveryStep(policy Policy) Policy {
	return slices.Repeat(policy, m.Steps()*m.NumPairs()/len(policy))
}

// Average returns each pair's mean share over the steps. It may be the policy itself.
func (m *Model) Average(policy Policy) Policy {
	if len(policy) == m.NumPairs() {
		return policy
	}
	mean := slices.Clone(m.At(policy, 0))
	for step := 1; step < m.Horizon; step++ {
		for pair, share := range m.At(policy, step) {
			mean[pair] += (share - mean[pair]) / float64(step+1) // exact where the share never changes
		}
	}
	return mean
}

// Same reports whether two policies act alike at every step.
func (m *Model) Same(a, b Policy) bool {
	for step := range m.Steps() {
		if !slices.Equal(m.At(a, step), m.At(b, step)) {
			return false
		}
	}
	return true
}

// Lasting returns what one reward is worth if it is paid at every step from
// the given one on, discounted to that step.
func (m *Model) Lasting(reward float64, step int) float64 {
	left := float64(m.Horizon - step)
	switch {
	case reward == 0:
		return 0
	case m.Horizon == 0:
		return reward / (1 - m.Discount)
	case m.Discount == 1 || left == 0:
		return reward * left
	}
	return reward * -math.Expm1(left*math.Log(m.Discount)) / (1 - m.Discount)
}

// Unroll sets v to a policy's values over the horizon, by backward induction.
// work must be as long as v. It returns the most that rounding can have moved them.
func (m *Model) Unroll(v, work []float64, policy Policy, row func(pair int) []float64) (rounding float64) {
	clear(v)
	for step := m.Horizon - 1; step >= 0; step-- {
		copy(work, v)
		shares := m.At(policy, step)
		for state := range v {
			value := 0.0
			for pair, end := m.Pairs(state); pair < end; pair++ {
				if shares[pair] > 0 {
					value += shares[pair] * m.backup(pair, row(pair), work)
				}
			}
			v[state] = value
		}
		rounding += 4 * Spacing(MaxAbs(v))
	}
	return rounding
}

func (m *Model) backup(pair int, p, v []float64) (value float64) {
	lo, hi := m.Transitions(pair)
	reward, p := m.Reward[lo:hi], p[:hi-lo]
	for j, next := range m.Next[lo:hi] {
		value += p[j] * (reward[j] + m.Discount*v[next])
	}
	return value
}

// Advance takes one step from the states' discounted weights. It returns the
// pairs' weights, and the states' after the step.
func (m *Model) Advance(weights []float64, shares Policy, p Kernel) (visits, after []float64) {
	visits, after = make([]float64, m.NumPairs()), make([]float64, len(weights))
	for state, weight := range weights {
		for pair, end := m.Pairs(state); pair < end; pair++ {
			visits[pair] = weight * shares[pair]
			for t, last := m.Transitions(pair); t < last && visits[pair] > 0; t++ {
				after[m.Next[t]] += m.Discount * visits[pair] * p[t]
			}
		}
	}
	return visits, after
}
