package dataset

import (
	"fmt"
	"io"
	"strings"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// ReadPolicy reads a deterministic or randomised policy for the model. Rows
// for states that the model lacks cannot matter, and are returned as unknown.
func ReadPolicy(src table.Source, m *mdp.Model) (policy mdp.Policy, unknown []string, err error) {
	r, err := table.Open(src, table.Layout{colState, colAction})
	if err != nil {
		return nil, nil, err
	}
	var stateLabels, actionLabels table.Labels
	states, actions := newIndex(namedStates(m)), newIndex(m.Actions)
	stateColumn, actionColumn, probability := r.Find(colState), r.Find(colAction), r.Find(colProbability)
	policy = make(mdp.Policy, m.NumPairs())
	lines := make([]int, len(m.States))
	for r.Next() {
		seen := stateLabels.Len()
		label := stateLabels.Text(r.Label(stateColumn, &stateLabels))
		state, known := states.find(label)
		if !known && stateLabels.Len() > seen {
			unknown = append(unknown, label)
		}
		if !known || !m.Decides(state) {
			continue
		}
		name, share := actionLabels.Text(r.Label(actionColumn, &actionLabels)), 1.0
		if probability != table.Absent {
			share = readProbability(r, probability)
		}
		action, known := actions.find(name)
		pair, offered := m.FindPair(state, action)
		switch {
		case share == 0:
		case !known || !offered:
			r.Fail("%s", noSuchAction(m, state, name))
		case probability != table.Absent:
			policy[pair] += share
		case lines[state] > 0 && policy[pair] == 0:
			r.Fail("state %.60q has another action on line %d; keep one, or add a probability column", label, lines[state])
		default:
			policy[pair] = 1
		}
		lines[state] = r.Place().Line
	}
	if err := r.Close(); err != nil {
		return nil, nil, err
	}
	return policy, unknown, completePolicy(src.Name, m, policy, lines)
}

func noSuchAction(m *mdp.Model, state int, action string) string {
	var offered []string
	for pair, end := m.Pairs(state); pair < end; pair++ {
		offered = append(offered, m.Actions[m.Action[pair]])
	}
	if m.Open {
		return fmt.Sprintf("%s was never logged, so the data say nothing of it; take one of %s there, or declare it with --model",
			pairName(m.States[state], action), input.List(offered))
	}
	return fmt.Sprintf("the model has no %s; take one of %s there", pairName(m.States[state], action), input.List(offered))
}

// completePolicy checks that every state is covered, and fills in the synthetic ones.
func completePolicy(file string, m *mdp.Model, policy mdp.Policy, lines []int) error {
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
				return badSum(input.Place{File: file, Line: lines[state]}, fmt.Sprintf("the actions in state %.60q", label), sum)
			}
		}
	}
	if len(omitted) > 0 {
		return input.Place{File: file}.Errorf("the policy has no action for state %s; add a row for every state that is not terminal", input.List(omitted))
	}
	return nil
}

// WritePolicy writes a deterministic policy.
func WritePolicy(w io.Writer, m *mdp.Model, policy mdp.Policy) error {
	var text strings.Builder
	text.WriteString("state,action\n")
	for state, label := range m.States {
		if m.Decides(state) {
			text.WriteString(table.Escape(label) + "," + table.Escape(m.Actions[m.Action[m.Choice(policy, state)]]) + "\n")
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}
