package dataset

import (
	"fmt"

	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// Start is the user's word on where the process starts: at most one of a
// state and a table of probabilities.
type Start struct {
	State   string
	Initial *table.Source
}

// Apply sets the model's initial distribution, and describes it. Without the
// user's word, that is the log's episode starts, if there is a log that has
// them, and otherwise uniform.
func (s Start) Apply(m *mdp.Model, log *Log) (description string, err error) {
	switch {
	case s.State != "":
		state, err := FindState(m, "--start", s.State)
		if err != nil {
			return "", err
		}
		m.StartAt(state)
		return fmt.Sprintf("state %q", m.States[state]), nil
	case s.Initial != nil:
		return "the distribution in " + s.Initial.Name, ReadInitial(*s.Initial, m)
	case log != nil && log.Episodes > 0:
		return fmt.Sprintf("the starts of the log's episodes (%d)", log.Episodes), log.startAsLogged(m)
	}
	m.StartUniformly()
	return "uniform over the non-terminal states", nil
}

// Given reports whether the user chose the start.
func (s Start) Given() bool { return s.State != "" || s.Initial != nil }
