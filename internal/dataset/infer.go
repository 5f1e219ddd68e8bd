package dataset

import (
	"math"
	"slices"

	"rmdpx/internal/mdp"
)

// Evidence is a log laid over a model, with what an analyst should know of it.
type Evidence struct {
	Model  *mdp.Model
	Counts mdp.Counts
	// LowestReward is what an open model pays wherever the log is silent.
	LowestReward float64
	// NeverLeft names the states with no way out that are not declared terminal.
	NeverLeft []string
	// Noisy names the pairs with a transition whose logged rewards vary or,
	// with a declared model, differ from the model's.
	Noisy []string
	// Ignored counts the samples that leave a state declared terminal.
	Ignored float64
}

// Infer builds an open model from the log alone.
//
// The successors seen are not the support: a pair seen once would look
// certain. So each pair gets one more successor, "elsewhere", from which any
// state may follow, and both steps pay the lowest reward.
func (l *Log) Infer(terminal []string) (*Evidence, error) {
	isTerminal, err := l.terminalStates(terminal)
	if err != nil {
		return nil, err
	}
	e := &Evidence{LowestReward: math.Inf(1)}
	tallies := slices.DeleteFunc(slices.Clone(l.tallies), func(t tally) bool {
		if isTerminal[t.state] && !t.idle() {
			e.Ignored += t.count
		}
		return isTerminal[t.state]
	})
	if len(tallies) == 0 {
		return nil, l.place(0).Errorf("every row starts in a terminal state; check --terminal and the done column")
	}
	states := slices.Clone(l.states)
	if slices.ContainsFunc(tallies, func(t tally) bool { return t.next == ended }) {
		states, isTerminal = append(states, "(end)"), append(isTerminal, true)
	}
	for _, t := range tallies {
		e.LowestReward = min(e.LowestReward, t.rewards.Low)
	}
	if slices.Contains(isTerminal, true) {
		e.LowestReward = min(e.LowestReward, 0)
	}

	elsewhere := len(states)
	b := mdp.NewBuilder(append(states, "(elsewhere)"), l.actions, len(tallies)+len(states))
	for state := range elsewhere {
		if !isTerminal[state] && (len(tallies) == 0 || int(tallies[0].state) != state) {
			e.NeverLeft = append(e.NeverLeft, states[state])
			b.Add(state, mdp.Synthetic, state, e.LowestReward, 0)
		}
		for ; len(tallies) > 0 && int(tallies[0].state) == state; tallies = tallies[1:] {
			t := &tallies[0]
			b.Add(state, int(t.action), min(int(t.next), len(l.states)), t.meanReward(), t.count)
			if t.rewards.Span() > 0 {
				e.noteNoise(l, t)
			}
			if len(tallies) == 1 || tallies[1].state != t.state || tallies[1].action != t.action {
				b.Add(state, int(t.action), elsewhere, e.LowestReward, 0)
			}
		}
	}
	for next := range elsewhere {
		b.Add(elsewhere, mdp.Synthetic, next, e.LowestReward, 0)
	}
	e.Model, e.Counts = b.Finish()
	e.Model.Open = true
	return e, nil
}

// idle reports whether the rows only pad an episode that is already over.
func (t *tally) idle() bool { return t.next == t.state && t.rewards == mdp.Interval{} }

func (e *Evidence) noteNoise(l *Log, t *tally) {
	if name := pairName(l.states[t.state], l.actions[t.action]); len(e.Noisy) == 0 || e.Noisy[len(e.Noisy)-1] != name {
		e.Noisy = append(e.Noisy, name)
	}
}

// terminalStates joins the declared terminal states to those marked done.
func (l *Log) terminalStates(declared []string) ([]bool, error) {
	isTerminal := make([]bool, len(l.states))
	for _, label := range declared {
		state, err := findState(l.states, "--terminal", label)
		if err != nil {
			return nil, err
		}
		isTerminal[state] = true
	}
	for _, t := range l.tallies {
		if line := l.doneLine[t.state]; line > 0 && !isTerminal[t.state] && !t.idle() {
			return nil, l.place(line).Errorf("done marks state %.60q as terminal, but line %d leaves it; "+
				"set done to 0 where a time limit cut the episode, and leave next_state empty where it truly ended", l.states[t.state], t.line)
		}
	}
	for state, line := range l.doneLine {
		isTerminal[state] = isTerminal[state] || line > 0
	}
	return isTerminal, nil
}

// Count lays the log over a declared model, whose rewards stand.
func (l *Log) Count(m *mdp.Model) (*Evidence, error) {
	e := &Evidence{Model: m, Counts: make(mdp.Counts, len(m.Next))}
	states, actions := newIndex(m.States).translate(l.states), newIndex(m.Actions).translate(l.actions)
	for i, line := range l.doneLine {
		if line > 0 && states[i] >= 0 && !m.Ends(states[i]) {
			return nil, l.place(line).Errorf("done marks state %.60q as terminal, but the model goes on from it; correct one of the two", l.states[i])
		}
	}
	for i := range l.tallies {
		t := &l.tallies[i]
		if states[t.state] >= 0 && m.Terminal(states[t.state]) && t.idle() {
			continue
		}
		at, err := l.locate(m, t, states, actions)
		if err != nil {
			return nil, err
		}
		e.Counts[at] += t.count
		if reward := m.Reward[at]; l.hasRewards && t.rewards.With(reward).Span() > 1e-6*math.Abs(reward) {
			e.noteNoise(l, t)
		}
	}
	return e, nil
}

// locate finds a logged transition in the model.
func (l *Log) locate(m *mdp.Model, t *tally, states, actions []int) (int, error) {
	name := pairName(l.states[t.state], l.actions[t.action])
	pair, ok := findPair(m, states[t.state], actions[t.action])
	if !ok {
		return 0, l.place(t.line).Errorf("the model has no %s; add it there, or correct the log", name)
	}
	if t.next != ended {
		at, ok := m.FindTransition(pair, states[t.next])
		if !ok {
			return 0, l.place(t.line).Errorf("the model rules out going from %s to state %.60q; add that row there, or correct the log", name, l.states[t.next])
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
		return 0, l.place(t.line).Errorf("the episode ends here, and the model has %d terminal successors for %s; give the next_state", len(ends), name)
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
