package dataset

import (
	"fmt"
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
)

// TableOf returns a model's policy by its labels.
func TableOf(m *mdp.Model, policy mdp.Policy) *PolicyTable {
	t := &PolicyTable{mixed: true}
	if len(policy) > m.NumPairs() {
		t.steps = m.Horizon
	}
	for step, shares := range m.Layers(policy) {
		for state, label := range m.States {
			for pair, end := m.Pairs(state); pair < end && m.Decides(state); pair++ {
				if shares[pair] > 0 {
					t.rows = append(t.rows, policyRow{label, m.Actions[m.Action[pair]], shares[pair], len(t.rows) + 2, step})
				}
			}
		}
	}
	return t
}

// On lays the policy over a model, and returns the states that the model lacks.
func (t *PolicyTable) On(m *mdp.Model) (policy mdp.Policy, unknown []string, err error) {
	policy, lines, unknown, err := t.lay(m)
	if err != nil {
		return nil, nil, err
	}
	for step, shares := range m.Layers(policy) {
		if err := t.complete(m, shares, lines[step], step); err != nil {
			return nil, nil, err
		}
	}
	return policy, unknown, nil
}

// Over is On for a policy that may leave states to a fallback.
func (t *PolicyTable) Over(m *mdp.Model, fallback mdp.Policy) (mdp.Policy, error) {
	policy, lines, _, err := t.lay(m)
	if err != nil {
		return nil, err
	}
	if len(fallback) > len(policy) {
		policy, lines = m.EveryStep(policy), slices.Repeat(lines, m.Horizon)
	}
	for step, shares := range m.Layers(policy) {
		for state, line := range lines[step] {
			if lo, hi := m.Pairs(state); line == 0 {
				copy(shares[lo:hi], m.At(fallback, step)[lo:hi])
			}
		}
	}
	return policy, nil
}

// lay also returns each state's last line, or 0, by step. Steps past the horizon cannot matter.
func (t *PolicyTable) lay(m *mdp.Model) (policy mdp.Policy, lines [][]int, unknown []string, err error) {
	states, actions, strangers := newIndex(m.Named()), newIndex(m.Actions), map[string]bool{}
	if lines = make([][]int, 1); t.steps > 0 {
		lines = make([][]int, m.Steps())
	}
	for step := range lines {
		lines[step] = make([]int, len(m.States))
	}
	policy = make(mdp.Policy, len(lines)*m.NumPairs())
	for _, row := range t.rows {
		state, known := states.find(row.state)
		if !known && !strangers[row.state] {
			unknown, strangers[row.state] = append(unknown, row.state), true
		}
		if !known || !m.Decides(state) || row.step >= len(lines) {
			continue
		}
		action, known := actions.find(row.action)
		pair, offered := m.FindPair(state, action)
		shares, line := m.At(policy, row.step), &lines[row.step][state]
		switch place := (input.Place{File: t.file, Line: row.line}); {
		case row.share == 0:
		case row.action == "":
			return nil, nil, nil, place.Errorf("action is empty; fill it in, or remove the row")
		case !known || !offered:
			return nil, nil, nil, place.Errorf("%s", noSuchAction(m, state, row.action))
		case t.mixed:
			shares[pair] += row.share
		case *line > 0 && shares[pair] == 0:
			return nil, nil, nil, place.Errorf("state %.60q has another action on line %d; keep one, or add a probability column%s", row.state, *line, t.aboutSteps())
		default:
			shares[pair] = 1
		}
		*line = row.line
	}
	return policy, lines, unknown, nil
}

func (t *PolicyTable) aboutSteps() string {
	if t.steps > 0 {
		return ""
	}
	return ", or a step column and a horizon"
}

func noSuchAction(m *mdp.Model, state int, action string) string {
	var offered []string
	for pair, end := m.Pairs(state); pair < end; pair++ {
		offered = append(offered, m.Actions[m.Action[pair]])
	}
	return fmt.Sprintf("the model has no %s; take one of %s there", pairName(m.States[state], action), input.List(offered))
}

// complete checks that every state is covered at a step, and fills in the synthetic ones.
func (t *PolicyTable) complete(m *mdp.Model, policy mdp.Policy, lines []int, step int) error {
	var omitted []string
	for state, label := range m.States {
		lo, hi := m.Pairs(state)
		switch {
		case m.Terminal(state):
		case !m.Decides(state):
			policy[lo] = 1
		case lines[state] == 0:
			omitted = append(omitted, label)
		default:
			if sum, ok := rescale(policy[lo:hi]); !ok {
				return badSum(input.Place{File: t.file, Line: lines[state]}, fmt.Sprintf("the actions in state %.60q", label), sum)
			}
		}
	}
	if len(omitted) > 0 && t.steps > 0 {
		return input.Place{File: t.file}.Errorf("the policy has no action for state %s at step %d; with a step column, every state that is not terminal needs a row for each step from 0 to %d", input.List(omitted), step, m.Horizon-1)
	}
	if len(omitted) > 0 {
		return input.Place{File: t.file}.Errorf("the policy has no action for state %s; add a row for every state that is not terminal", input.List(omitted))
	}
	return nil
}
