package dataset

import (
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
)

// intervalSlack is how far rounding may keep the ends of a pair's intervals from admitting a sum of 1.
const intervalSlack = 1e-5

// buildIntervals keeps repeated rows apart, as each is an outcome with an interval of its own.
func (t *rows) buildIntervals(b *mdp.Builder, file string) (*Known, error) {
	k := &Known{High: make([]float64, 0, t.count)}
	for group := range t.transitions {
		for _, x := range group {
			b.Add(int(x.state), int(x.action), int(x.next), x.reward, x.probability)
			k.High = append(k.High, x.extra)
		}
	}
	m, low := b.Finish()
	k.Model, k.Low = m, low
	for state := range m.States {
		for pair, end := m.Pairs(state); pair < end; pair++ {
			if fault, value := fitIntervals(m.Row(k.Low, pair), m.Row(k.High, pair)); fault != "" {
				place := input.Place{File: file, Line: t.firstLine(state, int(m.Action[pair]))}
				return nil, place.Errorf("the intervals of %s admit no distribution, as "+fault, PairName(m, state, pair), value)
			}
		}
	}
	return k, nil
}

// fitIntervals makes up for rounding, or returns a format and a number that say what is wrong.
func fitIntervals(low, high []float64) (fault string, value float64) {
	slack := intervalSlack
	if slices.Equal(low, high) {
		slack = sumTolerance // these are probabilities
	}
	for j := range low {
		if low[j] > high[j] {
			return "the lower end %.6g is above its upper end; swap them", low[j]
		}
	}
	switch least, most := mdp.Sum(low), mdp.Sum(high); {
	case least > 1+slack:
		return "their lower ends sum to %.6g; lower some, to a sum of at most 1", least
	case most < 1-slack:
		return "their upper ends sum to %.6g; raise some, to a sum of at least 1", most
	case least > 1:
		mdp.Normalize(low)
		copy(high, low)
	case most < 1:
		mdp.Normalize(high)
		copy(low, high)
	}
	return "", 0
}
