package dataset

import (
	"errors"
	"math"
	"slices"

	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// A PolicyTable is a policy by its labels, not yet laid over a model.
type PolicyTable struct {
	file string
	rows []policyRow
	// mixed says that the rows have probabilities.
	mixed bool
	// steps is the number of steps that the rows tell apart; 0 if they hold for all.
	steps  int
	scheme Scheme
}

type policyRow struct {
	state, action string
	share         float64
	line, step    int
}

// ReadPolicy reads a deterministic or randomised policy for the model. Rows
// for states that the model lacks cannot matter, and are returned as unknown.
func ReadPolicy(src table.Source, m *mdp.Model) (policy mdp.Policy, unknown []string, err error) {
	t, err := Reading{Horizon: m.Horizon}.ReadPolicy(src)
	if err != nil {
		return nil, nil, err
	}
	return t.On(m)
}

// ReadPolicy reads a policy before its model is known. Its states and actions
// may stand in columns of the user's own, as WritePolicy puts them for a Scheme.
func (o Reading) ReadPolicy(src table.Source) (*PolicyTable, error) {
	var layouts []table.Layout
	states, actions := o.wanted(roles[0], true), o.wanted(roles[1], true)
	for _, state := range []table.Layout{states, {colState}, nil} {
		for _, action := range []table.Layout{actions, {colAction}} {
			layouts = append(layouts, slices.Concat(state, action))
		}
	}
	r, err := table.Open(src, layouts[:4]...)
	if header := new(table.HeaderError); errors.As(err, &header) {
		if apart, apartErr := table.Open(src, layouts[4:]...); apartErr == nil {
			return o.readApart(apart, src.Name, layouts[4+apart.Layout], err)
		}
	}
	if err != nil {
		return nil, err
	}
	columns, stateColumns := findAll(r, layouts[r.Layout]), 1
	if r.Layout < 2 {
		stateColumns = len(states)
	}
	return o.readPolicyRows(r, src.Name, columns[:stateColumns], columns[stateColumns:])
}

func findAll(r *table.Reader, layout table.Layout) (columns []int) {
	for _, c := range layout {
		columns = append(columns, r.Find(c))
	}
	return columns
}

// readApart takes all other columns for the state, if they are several or hold ranges.
func (o Reading) readApart(r *table.Reader, file string, action table.Layout, otherwise error) (*PolicyTable, error) {
	var state []int
	taken := append(findAll(r, action), r.Find(colProbability), o.stepColumn(r, nil))
	for at, name := range r.Names {
		if name != "" && !slices.Contains(taken, at) {
			state = append(state, at)
		}
	}
	t, err := o.readPolicyRows(r, file, state, taken[:len(action)])
	if len(state) == 0 || err == nil && t.scheme.State == nil {
		return nil, otherwise
	}
	return t, err
}

// The step column goes by its second name where a state has a column of the first.
const stepName, otherStepName = "step", "policy_step"

// stepColumn finds the column of steps, which means nothing without a horizon.
func (o Reading) stepColumn(r *table.Reader, taken []int) int {
	for _, name := range []string{otherStepName, stepName} {
		if at := r.Find(table.Column{name}); o.Horizon > 0 && at != table.Absent && !slices.Contains(taken, at) {
			return at
		}
	}
	return table.Absent
}

func readStep(r *table.Reader, column int) int {
	step := r.Number(column)
	if step < 0 || step >= mdp.MaxPlan || step != math.Trunc(step) {
		r.Fail("step is %g; write a whole number from 0 to below %d", step, mdp.MaxPlan)
		return 0
	}
	return int(step)
}

func (o Reading) readPolicyRows(r *table.Reader, file string, stateColumns, actionColumns []int) (*PolicyTable, error) {
	state, action := labeler{columns: stateColumns, labels: &table.Labels{}, keepNA: true}, labeler{columns: actionColumns, labels: &table.Labels{}, keepNA: true}
	probability, step := r.Find(colProbability), o.stepColumn(r, slices.Concat(stateColumns, actionColumns))
	t := &PolicyTable{file: file, mixed: probability != table.Absent && !slices.Contains(stateColumns, probability), scheme: Scheme{state.names(r), action.names(r)}}
	for r.Next() {
		row := policyRow{state: state.labels.Text(state.read(r)), share: 1, line: r.Place().Line}
		if !action.empty(r) { // a terminal state's row may have none
			if row.action = action.labels.Text(action.read(r)); t.mixed {
				row.share = readProbability(r, probability)
			}
		}
		if step != table.Absent {
			row.step = readStep(r, step)
			t.steps = max(t.steps, row.step+1)
		}
		t.rows = append(t.rows, row)
	}
	if state.plain() && len(t.edges(State, 0, 1)) > 0 {
		t.scheme.State = []string{r.Names[stateColumns[0]]}
	}
	if action.plain() && len(t.edges(Action, 0, 1)) > 0 {
		t.scheme.Action = []string{r.Names[actionColumns[0]]}
	}
	return t, r.Close()
}

// Name returns the name of the table's file.
func (t *PolicyTable) Name() string { return t.file }

// Steps returns the number of steps that the policy tells apart, or 0 if no
// state has rows for two.
func (t *PolicyTable) Steps() int {
	first := map[string]int{}
	for _, row := range t.rows {
		if step, seen := first[row.state]; seen && step != row.step {
			return t.steps
		}
		first[row.state] = row.step
	}
	return 0
}
