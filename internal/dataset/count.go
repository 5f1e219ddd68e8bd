package dataset

import (
	"math"
	"slices"

	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
)

// Count lays the log over a declared model, whose rewards stand.
func (l *Log) Count(m *mdp.Model) (e *evidence.Evidence, remarks Remarks, err error) {
	e = evidence.Declare(m, nil)
	states, actions := newIndex(m.States).translate(l.states), newIndex(m.Actions).translate(l.actions)
	for i := range l.tallies {
		t := &l.tallies[i]
		if states[t.State] >= 0 && m.Terminal(states[t.State]) && t.idle() {
			continue
		}
		at, err := l.locate(m, t, states, actions)
		if err != nil {
			return nil, remarks, err
		}
		e.Counts[at] += t.Rewards.Count()
		low, high := t.Rewards.Range()
		if reward := m.Reward[at]; l.hasRewards && max(high, reward)-min(low, reward) > 1e-6*math.Abs(reward) {
			remarks.Differing = append(remarks.Differing, l.pairName(t))
		}
	}
	remarks.Differing = slices.Compact(remarks.Differing)
	return e, remarks, nil
}

// locate finds a logged transition in the model.
func (l *Log) locate(m *mdp.Model, t *tally, states, actions []int) (int, error) {
	name := l.pairName(t)
	pair, ok := findPair(m, states[t.State], actions[t.Action])
	if !ok {
		return 0, l.place(t.line).Errorf("the model has no %s; add it there, or correct the log", name)
	}
	if t.Next != evidence.Ended {
		at, listed := m.FindTransition(pair, states[t.Next])
		end, mayEnd := m.FindTransition(pair, len(m.Named())) // where a model's done column leads
		switch done := l.terminal[t.Next]; {
		case mayEnd && (!listed || done && !m.Ends(states[t.Next])):
			return end, nil
		case !listed:
			return 0, l.place(t.line).Errorf("the model rules out going from %s to state %.60q; add that row there, or correct the log", name, l.states[t.Next])
		case done && !m.Ends(states[t.Next]):
			return 0, l.place(t.line).Errorf("done marks state %.60q as terminal, but the model goes on from it; correct one of the two", l.states[t.Next])
		}
		return at, nil
	}
	var ends []int
	for at, last := m.Transitions(pair); at < last; at++ {
		if m.Ends(int(m.Next[at])) {
			ends = append(ends, at)
		}
	}
	if len(ends) != 1 {
		return 0, l.place(t.line).Errorf("the episode ends here, and the model has %d terminal successors for %s; give the next_state, or --done cuts if that was a time limit", len(ends), name)
	}
	return ends[0], nil
}

// findPair takes the results of translate, which may be −1.
func findPair(m *mdp.Model, state, action int) (int, bool) {
	if state < 0 || action < 0 {
		return 0, false
	}
	return m.FindPair(state, action)
}
