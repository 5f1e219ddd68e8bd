package dataset

import (
	"fmt"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// Start is the user's word on where the process starts: at most one of a
// state and a table of probabilities.
type Start struct {
	State   string
	Initial *table.Source
	// Like, if set, is a model that starts the same way, in states of the same labels.
	Like *mdp.Model
}

// Apply sets the model's initial distribution, and describes it. Without the
// user's word it is the model file's, or else uniform.
func (s Start) Apply(m *mdp.Model) (description string, err error) {
	switch {
	case s.State != "":
		return StartIn(m, "--start", s.State)
	case s.Initial != nil:
		return "the distribution in " + s.Initial.Name, ReadInitial(*s.Initial, m)
	case s.Like != nil:
		m.Initial = make([]float64, len(m.States))
		for i, state := range newIndex(m.Named()).translate(s.Like.States) {
			if state >= 0 {
				m.Initial[state] = s.Like.Initial[i]
			}
		}
		return "as declared", nil
	case len(m.Labels[StartLabel]) > 0:
		return StartIn(m, "", StartLabel)
	}
	m.StartUniformly()
	return "uniform over the non-terminal states", nil
}

// Given reports whether the user chose the start.
func (s Start) Given() bool { return s.State != "" || s.Initial != nil || s.Like != nil }

// StartIn starts the model in a state, or evenly in those of a label. A flag or key, called what, names it.
func StartIn(m *mdp.Model, what, name string) (description string, err error) {
	if states, _ := findLabel(m.Labels, name); len(states) > 0 {
		if m.StartAmong(states); len(states) > 1 {
			return fmt.Sprintf("uniform over the %d states labelled %q", len(states), name), nil
		}
		return fmt.Sprintf("state %q, labelled %q", m.States[states[0]], name), nil
	}
	state, err := FindState(m, what, name)
	if err != nil {
		return "", err
	}
	m.StartAt(state)
	return fmt.Sprintf("state %q", m.States[state]), nil
}

// ReadInitial reads the model's initial distribution. Repeated states add up.
func ReadInitial(src table.Source, m *mdp.Model) error {
	r, err := table.Open(src, table.Layout{colState, colProbability})
	if err != nil {
		return err
	}
	var labels table.Labels
	states, initial := newIndex(m.Named()), make([]float64, len(m.States))
	stateColumn, probability := r.Find(colState), r.Find(colProbability)
	for r.Next() {
		label, p := labels.Text(r.Label(stateColumn, &labels)), readProbability(r, probability)
		if state, ok := states.find(label); ok {
			initial[state] += p
		} else if p > 0 {
			r.Fail("state %.60q does not occur in the model or log, so nothing is known of it; start from one of %s", label, input.List(m.Named()))
		}
	}
	if err := r.Close(); err != nil {
		return err
	}
	if sum, ok := rescale(initial); !ok {
		return badSum(input.Place{File: src.Name}, "the start states", sum)
	}
	m.Initial = initial
	return nil
}
