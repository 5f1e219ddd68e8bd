package dataset

import (
	"rmdpx/internal/explicit"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/table"
)

// A Known is a model with its probabilities, or with intervals that hold them.
type Known struct {
	// Model has no discount yet. It starts uniformly, unless its file says where.
	Model  *mdp.Model
	Kernel mdp.Kernel
	// Low and High, by transition, are set in place of Kernel.
	Low, High []float64
	// Targets are the states to reach. A step into one pays 1, and nothing else pays.
	Targets []int32
}

// ReadKnown reads a model of either kind. Unless reach is empty, it names the targets.
func ReadKnown(src table.Source, reach string) (*Known, error) {
	return readKnown(src, reach, nil)
}

// ReadModel reads a model with probabilities.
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

func readModel(src table.Source, visit func(group []row)) (*mdp.Model, mdp.Kernel, error) {
	k, err := readKnown(src, "", visit)
	if err != nil {
		return nil, nil, err
	}
	if k.Kernel == nil {
		return nil, nil, input.Place{File: src.Name}.Errorf("the model has intervals, which only rmdpx solve takes; give each transition one probability")
	}
	return k.Model, k.Kernel, nil
}

// readKnown shows visit, if it is set, the rows of each transition, in the model's order.
func readKnown(src table.Source, reach string, visit func(group []row)) (k *Known, err error) {
	var t *rows
	if explicit.Named(src.Name) {
		t, err = readExplicit(src, reach == "")
	} else if r, openErr := openModel(src, reach == "", table.Layout{colProbability}, table.Layout{colLow, colHigh}); openErr != nil {
		return nil, openErr
	} else {
		if visit == nil && reach == "" {
			if m, p := readPlainModel(r, src); m != nil {
				_ = r.Close() // it has read no rows itself, and would say so
				return &Known{Model: m, Kernel: p}, nil
			}
		}
		t, err = readProbabilities(r, src, reach == "")
	}
	if err == nil && reach != "" {
		err = t.aimAt(reach)
	}
	if err != nil {
		return nil, err
	}
	return t.build(src, visit)
}

func (t *rows) build(src table.Source, visit func(group []row)) (k *Known, err error) {
	states, actions, err := t.relabel()
	if err != nil {
		return nil, err
	}
	if b := mdp.NewBuilder(states, actions, t.count); t.intervals {
		k, err = t.buildIntervals(b, src.Name)
	} else {
		k, err = t.buildKernel(b, src.Name, visit)
	}
	if err != nil {
		return nil, err
	}
	if t.chain {
		src.Remark("the model is a Markov chain. It was read as one in discrete time, with a single action in each state.")
	}
	k.Targets = t.targets
	t.label(k.Model)
	return k, nil
}

// label gives the model its file's labels, and the start that they mark.
func (t *rows) label(m *mdp.Model) {
	if m.Labels = t.labels; len(t.labels[StartLabel]) > 0 {
		m.StartAmong(t.labels[StartLabel])
	}
}

func (t *rows) buildKernel(b *mdp.Builder, file string, visit func(group []row)) (*Known, error) {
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
			if sum, ok := rescale(m.Row(p, pair)); !ok {
				return nil, t.explainSum(input.Place{File: file, Line: t.firstLine(state, int(m.Action[pair]))}, PairName(m, state, pair), sum)
			}
		}
	}
	return &Known{Model: m, Kernel: p}, nil
}

func (t *rows) explainSum(place input.Place, pair string, sum float64) error {
	switch {
	case t.hasDraws && sum > 1:
		return place.Errorf("the probabilities of %s sum to %.6g, as the file holds several draws; keep one, or give it to rmdpx learn --posterior", pair, sum)
	case t.chain:
		return place.Errorf("the values of %s sum to %.6g, not 1. If they are rates, this is a CTMC, which cannot be solved; give an MDP or an interval MDP", pair, sum)
	}
	return badSum(place, pair, sum)
}

// openModel opens a table of transitions that also has one of some sets of columns.
func openModel(src table.Source, rewards bool, either ...table.Layout) (*table.Reader, error) {
	if src.RewardModel != "" {
		return nil, input.Place{File: src.Name}.Errorf("a table has one column of rewards, so there is no reward model to choose; leave that out")
	}
	for i, columns := range either {
		if either[i] = append(table.Layout{colState, colAction, colNext}, columns...); rewards {
			either[i] = append(either[i], colPayment)
		}
	}
	return table.Open(src, either...)
}

func hasIntervals(r *table.Reader) bool { return r.Has(colLow) && r.Has(colHigh) }

func readProbabilities(r *table.Reader, src table.Source, rewards bool) (*rows, error) {
	probability, high := r.Find(colProbability), table.Absent
	t := &rows{hasDraws: r.Find(colDraw) != table.Absent, intervals: probability == table.Absent}
	if t.intervals {
		probability, high = r.Find(colLow), r.Find(colHigh)
	} else if hasIntervals(r) {
		src.Remark("the table has both probabilities and intervals, and the probabilities were used. Remove their column to solve with the intervals.")
	}
	return t, t.read(r, rewards, func(x *row) {
		if x.probability = readProbability(r, probability); t.intervals {
			x.extra = readProbability(r, high)
		}
	})
}

// read adds the table's rows, each completed by rest, and closes the reader.
func (t *rows) read(r *table.Reader, rewards bool, rest func(*row)) error {
	columns := findTransition(r)
	var reward rewardColumn
	if rewards {
		reward = findReward(r)
	}
	for r.Next() {
		x := t.add(r, columns)
		if rest(x); rewards {
			x.reward = reward.read(r)
		}
	}
	return r.Close()
}

func (t *rows) firstLine(state, action int) int {
	for i := range t.count {
		if x := t.at(i); int(x.state) == state && int(x.action) == action {
			return int(x.line)
		}
	}
	return 0
}
