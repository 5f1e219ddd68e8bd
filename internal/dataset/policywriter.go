package dataset

import (
	"io"
	"slices"
	"strconv"

	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// WritePolicy writes a policy, with a probability column if it is randomised,
// and a step column if there is a horizon.
func WritePolicy(w io.Writer, m *mdp.Model, policy mdp.Policy) error {
	return Scheme{}.WritePolicy(w, m, policy)
}

// WritePolicy keeps apart the columns that states and actions were made of, so
// that the policy can be joined back onto the user's data.
func (s Scheme) WritePolicy(w io.Writer, m *mdp.Model, policy mdp.Policy) error {
	rows := TableOf(m, m.EveryStep(policy)).rows
	mixed := slices.ContainsFunc(rows, func(row policyRow) bool { return row.share != 1 })
	if s.State == nil {
		s.State = []string{"state"}
	}
	if s.Action == nil {
		s.Action = []string{"action"}
	}
	var text []byte
	write := func(step, probability string, cells ...string) {
		if m.Horizon > 0 {
			text = append(append(text, step...), ',')
		}
		if mixed {
			cells = append(cells, probability)
		}
		for _, cell := range cells {
			text = append(append(text, table.Escape(cell)...), ',')
		}
		text[len(text)-1] = '\n'
	}
	names, step := slices.Concat(s.State, s.Action), stepName
	if slices.ContainsFunc(names, func(name string) bool { return table.Fold(name) == stepName }) {
		step = otherStepName
	}
	write(step, "probability", names...)
	for _, row := range rows {
		write(strconv.Itoa(row.step), strconv.FormatFloat(row.share, 'g', -1, 64), slices.Concat(splitLabel(row.state, len(s.State)), splitLabel(row.action, len(s.Action)))...)
	}
	_, err := w.Write(text)
	return err
}
