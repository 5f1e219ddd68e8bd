package dataset

import (
	"errors"
	"fmt"
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// A PolicyTable is a policy by its labels, not yet laid over a model.
type PolicyTable struct {
	file string
	rows []policyRow
	// mixed says that the rows have probabilities.
	mixed  bool
	scheme Scheme
}

type policyRow struct {
	state, action string
	share         float64
	line          int
}

// ReadPolicy reads a deterministic or randomised policy for the model. Rows
// for states that the model lacks cannot matter, and are returned as unknown.
func ReadPolicy(src table.Source, m *mdp.Model) (policy mdp.Policy, unknown []string, err error) {
	t, err := Reading{}.ReadPolicy(src)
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
			return readApart(apart, src.Name, layouts[4+apart.Layout], err)
		}
	}
	if err != nil {
		return nil, err
	}
	columns, stateColumns := findAll(r, layouts[r.Layout]), 1
	if r.Layout < 2 {
		stateColumns = len(states)
	}
	return readPolicyRows(r, src.Name, columns[:stateColumns], columns[stateColumns:])
}

func findAll(r *table.Reader, layout table.Layout) (columns []int) {
	for _, c := range layout {
		columns = append(columns, r.Find(c))
	}
	return columns
}

// readApart takes all other columns for the state, if they are several or hold ranges.
func readApart(r *table.Reader, file string, action table.Layout, otherwise error) (*PolicyTable, error) {
	var state []int
	taken := append(findAll(r, action), r.Find(colProbability))
	for at, name := range r.Names {
		if name != "" && !slices.Contains(taken, at) {
			state = append(state, at)
		}
	}
	t, err := readPolicyRows(r, file, state, taken[:len(action)])
	if len(state) == 0 || err == nil && t.scheme.State == nil {
		return nil, otherwise
	}
	return t, err
}

func readPolicyRows(r *table.Reader, file string, stateColumns, actionColumns []int) (*PolicyTable, error) {
	state, action := labeler{columns: stateColumns, labels: &table.Labels{}, keepNA: true}, labeler{columns: actionColumns, labels: &table.Labels{}, keepNA: true}
	probability := r.Find(colProbability)
	t := &PolicyTable{file: file, mixed: probability != table.Absent && !slices.Contains(stateColumns, probability), scheme: Scheme{state.names(r), action.names(r)}}
	for r.Next() {
		row := policyRow{state: state.labels.Text(state.read(r)), share: 1, line: r.Place().Line}
		if !action.empty(r) { // a terminal state's row may have none
			if row.action = action.labels.Text(action.read(r)); t.mixed {
				row.share = readProbability(r, probability)
			}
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

// TableOf returns a model's policy by its labels.
func TableOf(m *mdp.Model, policy mdp.Policy) *PolicyTable {
	t := &PolicyTable{mixed: true}
	for state, label := range m.States {
		for pair, end := m.Pairs(state); pair < end && m.Decides(state); pair++ {
			if policy[pair] > 0 {
				t.rows = append(t.rows, policyRow{label, m.Actions[m.Action[pair]], policy[pair], len(t.rows) + 2})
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
	return policy, unknown, completePolicy(t.file, m, policy, lines)
}

// Over is On for a policy that may leave states to a fallback.
func (t *PolicyTable) Over(m *mdp.Model, fallback mdp.Policy) (mdp.Policy, error) {
	policy, lines, _, err := t.lay(m)
	for state, line := range lines {
		if lo, hi := m.Pairs(state); line == 0 {
			copy(policy[lo:hi], fallback[lo:hi])
		}
	}
	return policy, err
}

// lay also returns each state's last line, or 0.
func (t *PolicyTable) lay(m *mdp.Model) (policy mdp.Policy, lines []int, unknown []string, err error) {
	states, actions, strangers := newIndex(m.Named()), newIndex(m.Actions), map[string]bool{}
	policy, lines = make(mdp.Policy, m.NumPairs()), make([]int, len(m.States))
	for _, row := range t.rows {
		state, known := states.find(row.state)
		if !known && !strangers[row.state] {
			unknown, strangers[row.state] = append(unknown, row.state), true
		}
		if !known || !m.Decides(state) {
			continue
		}
		action, known := actions.find(row.action)
		pair, offered := m.FindPair(state, action)
		switch place := (input.Place{File: t.file, Line: row.line}); {
		case row.share == 0:
		case row.action == "":
			return nil, nil, nil, place.Errorf("action is empty; fill it in, or remove the row")
		case !known || !offered:
			return nil, nil, nil, place.Errorf("%s", noSuchAction(m, state, row.action))
		case t.mixed:
			policy[pair] += row.share
		case lines[state] > 0 && policy[pair] == 0:
			return nil, nil, nil, place.Errorf("state %.60q has another action on line %d; keep one, or add a probability column", row.state, lines[state])
		default:
			policy[pair] = 1
		}
		lines[state] = row.line
	}
	return policy, lines, unknown, nil
}

func noSuchAction(m *mdp.Model, state int, action string) string {
	var offered []string
	for pair, end := m.Pairs(state); pair < end; pair++ {
		offered = append(offered, m.Actions[m.Action[pair]])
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
