package dataset

import (
	"rmdpx/internal/explicit"
	"rmdpx/internal/mdp"
	"rmdpx/internal/posterior"
	"rmdpx/internal/table"
)

// ReadSupport reads a model that only declares what is possible and what it
// pays. The prior is nil unless the file has that column.
func ReadSupport(src table.Source) (m *mdp.Model, prior []float64, err error) {
	t, err := readDeclared(src)
	if err != nil {
		return nil, nil, err
	}
	states, actions, err := t.relabel()
	if err != nil {
		return nil, nil, err
	}
	if t.intervals {
		src.Remark("the model only declares what can happen, so its intervals were not used. rmdpx solve uses them.")
	}
	b := mdp.NewBuilder(states, actions, t.count)
	for group := range t.transitions {
		_, reward := merge(group)
		alpha := 0.0
		for _, x := range group {
			alpha += x.extra
		}
		b.Add(int(group[0].state), int(group[0].action), int(group[0].next), reward, alpha)
	}
	if m, prior = b.Finish(); !t.hasPrior {
		prior = nil
	}
	t.label(m)
	return m, prior, nil
}

func readDeclared(src table.Source) (*rows, error) {
	if explicit.Named(src.Name) {
		return readExplicit(src, true)
	}
	r, err := openModel(src, true, nil)
	if err != nil {
		return nil, err
	}
	probability, prior := r.Find(colProbability), r.Find(colPrior)
	t := &rows{hasPrior: prior != table.Absent, intervals: probability == table.Absent && hasIntervals(r)}
	return t, t.read(r, true, func(x *row) {
		if probability != table.Absent {
			x.probability = readProbability(r, probability)
		}
		if !t.hasPrior {
			return
		}
		if x.extra = r.Number(prior); x.extra < posterior.MinAlpha || x.extra > posterior.MaxAlpha {
			r.Fail("prior is %g; write a pseudo-count above 0 and at most %g, or remove the row to rule the transition out", x.extra, posterior.MaxAlpha)
		}
	})
}
