package dataset

import (
	"math"
	"slices"

	"rmdpx/internal/evidence"
	"rmdpx/internal/table"
)

// Assumptions are the user's word on what a log cannot show.
type Assumptions struct {
	// Terminal names the states in which the process ends.
	Terminal []string
	// NeverLeftEnds says that so it does in every state that the log never leaves.
	NeverLeftEnds bool
	// MinReward, if set, is a reward that the process cannot fall below.
	MinReward *float64
	// Policies may take actions that the log never shows.
	Policies []*PolicyTable
}

// Remarks are what an analyst should know of how a log became evidence.
type Remarks struct {
	// NeverLeft names the states with no way out that are not known to be terminal.
	NeverLeft []string
	// Differing names the pairs with a logged reward that is not the declared one.
	Differing []string
	// Ignored counts the samples that leave a state declared terminal.
	Ignored float64
}

// Infer returns the evidence of the log alone.
func (l *Log) Infer(a Assumptions) (e *evidence.Evidence, remarks Remarks, err error) {
	t := evidence.Tally{States: l.states, Actions: l.actions}
	if t.Terminal, err = l.terminalStates(a.Terminal); err != nil {
		return nil, remarks, err
	}
	lowest := math.Inf(1)
	if a.MinReward != nil {
		if lowest = *a.MinReward; l.lowest < lowest {
			return nil, remarks, l.place(int(l.lowestLine)).Errorf("the row pays %g, below --min-reward %g; lower the flag, or correct the log", l.lowest, lowest)
		}
	}
	for i := range l.tallies {
		x := &l.tallies[i]
		switch {
		case t.Terminal[x.State] && x.idle():
		case t.Terminal[x.State]:
			remarks.Ignored += x.Rewards.Count()
		default:
			t.Entries = append(t.Entries, x.Entry)
		}
	}
	if len(t.Entries) == 0 {
		return nil, remarks, l.place(0).Errorf("every row starts in a terminal state; check --terminal and the done column")
	}
	for _, state := range t.NeverLeft() {
		if t.Terminal[state] = a.NeverLeftEnds; !a.NeverLeftEnds {
			remarks.NeverLeft = append(remarks.NeverLeft, l.states[state])
		}
	}
	addUnlogged(&t, a.Policies)
	return evidence.Infer(t, lowest), remarks, nil
}

// addUnlogged enters the pairs that the policies take, in states that the log
// leaves by other actions only.
func addUnlogged(t *evidence.Tally, policies []*PolicyTable) {
	if len(policies) == 0 {
		return
	}
	states, actions := newIndex(t.States), newIndex(t.Actions)
	left, entered := make([]bool, len(t.States)), map[evidence.Transition]bool{}
	for _, x := range t.Entries {
		left[x.State], entered[pairOf(x.Transition)] = true, true
	}
	for _, policy := range policies {
		for _, row := range policy.rows {
			state, known := states.find(row.state)
			if !known || !left[state] || row.share == 0 || row.action == "" {
				continue
			}
			action, known := actions.find(row.action)
			if !known {
				action, actions[table.Key(row.action)] = len(t.Actions), len(t.Actions)
				t.Actions = append(slices.Clip(t.Actions), row.action)
			}
			if pair := (evidence.Transition{State: int32(state), Action: int32(action)}); !entered[pair] {
				entered[pair], t.Entries = true, append(t.Entries, evidence.Entry{Transition: pair})
			}
		}
	}
	slices.SortFunc(t.Entries, func(a, b evidence.Entry) int { return a.Compare(b.Transition) })
}

// terminalStates joins the declared terminal states to those marked done.
func (l *Log) terminalStates(declared []string) ([]bool, error) {
	isTerminal := slices.Clone(l.terminal)
	for _, label := range declared {
		state, err := findState(l.states, "--terminal", label)
		if err != nil {
			return nil, err
		}
		isTerminal[state] = true
	}
	return isTerminal, nil
}
