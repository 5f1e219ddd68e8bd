package dataset

import (
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/posterior"
	"rmdpx/internal/table"
)

// ReadModel reads a known model. It starts uniformly, and has no discount yet.
func ReadModel(src table.Source) (*mdp.Model, mdp.Kernel, error) {
	return readModel(src, nil)
}

// ReadModelWithRewards is ReadModel, and also keeps the rewards of repeated
// rows, of which the model has only the mean.
func ReadModelWithRewards(src table.Source) (*mdp.Model, mdp.Kernel, RewardDistributions, error) {
	var rewards RewardDistributions
	m, p, err := readModel(src, func(group []row) { rewards = append(rewards, distributionOf(group)) })
	return m, p, rewards, err
}

// readModel shows visit, if it is set, the rows of each transition, in the model's order.
func readModel(src table.Source, visit func(group []row)) (*mdp.Model, mdp.Kernel, error) {
	r, err := table.Open(src, table.Layout{colState, colAction, colNext, colProbability, colPayment})
	if err != nil {
		return nil, nil, err
	}
	if visit == nil {
		if m, p := readPlainModel(r, src); m != nil {
			_ = r.Close() // it has read no rows itself, and would say so
			return m, p, nil
		}
	}
	hasDraws := r.Find(colDraw) != table.Absent
	t, b, err := readModelRows(r, table.Absent)
	if err != nil {
		return nil, nil, err
	}
	for group := range t.transitions {
		if visit != nil {
			visit(group)
		}
		probability, reward := merge(group)
		b.Add(int(group[0].state), int(group[0].action), int(group[0].next), reward, probability)
	}
	m, p := b.Finish()
	for state := range m.States {
		for pair, end := m.Pairs(state); pair < end; pair++ {
			sum, ok := rescale(m.Row(p, pair))
			if ok {
				continue
			}
			place := input.Place{File: src.Name, Line: t.firstLine(state, int(m.Action[pair]))}
			if hasDraws && sum > 1 {
				return nil, nil, place.Errorf("the probabilities of %s sum to %.6g, as the file holds several draws; keep one, or give it to rmdpx learn --posterior",
					PairName(m, state, pair), sum)
			}
			return nil, nil, badSum(place, PairName(m, state, pair), sum)
		}
	}
	return m, p, nil
}

// ReadSupport reads a model that only declares what is possible and what it
// pays. The prior is nil unless the file has that column.
func ReadSupport(src table.Source) (m *mdp.Model, prior []float64, err error) {
	r, err := table.Open(src, table.Layout{colState, colAction, colNext, colPayment})
	if err != nil {
		return nil, nil, err
	}
	priorColumn := r.Find(colPrior)
	t, b, err := readModelRows(r, priorColumn)
	if err != nil {
		return nil, nil, err
	}
	for group := range t.transitions {
		_, reward := merge(group)
		alpha := 0.0
		for _, x := range group {
			alpha += x.extra
		}
		b.Add(int(group[0].state), int(group[0].action), int(group[0].next), reward, alpha)
	}
	if m, prior = b.Finish(); priorColumn == table.Absent {
		prior = nil
	}
	return m, prior, nil
}

// readModelRows closes the reader, and returns its rows with a builder for them.
func readModelRows(r *table.Reader, prior int) (*rows, *mdp.Builder, error) {
	t := &rows{}
	columns, probability, reward := findTransition(r), r.Find(colProbability), findReward(r)
	for r.Next() {
		x := t.add(r, columns)
		if probability != table.Absent {
			x.probability = readProbability(r, probability)
		}
		x.reward = reward.read(r)
		if prior == table.Absent {
			continue
		}
		if x.extra = r.Number(prior); x.extra < posterior.MinAlpha || x.extra > posterior.MaxAlpha {
			r.Fail("prior is %g; write a pseudo-count above 0 and at most %g, or remove the row to rule the transition out", x.extra, posterior.MaxAlpha)
		}
	}
	if err := r.Close(); err != nil {
		return nil, nil, err
	}
	states, actions, err := t.relabel()
	if err != nil {
		return nil, nil, err
	}
	return t, mdp.NewBuilder(states, actions, t.count), nil
}

func (t *rows) firstLine(state, action int) int {
	for i := range t.count {
		if x := t.at(i); int(x.state) == state && int(x.action) == action {
			return int(x.line)
		}
	}
	return 0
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
