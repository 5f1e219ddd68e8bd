package advice

import (
	"strconv"

	"rmdpx/internal/dataset"
	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
)

// Logging sets what the model expects of the logged actions beside what they earned.
type Logging struct {
	// Estimate is for episodes that start and are cut where the log's were.
	Estimate float64
	// Mean is the average return of the log's episodes, and Error its standard error.
	Mean, Error float64
}

// logging returns nil if the log has no whole episodes, or the estimate is unbounded.
func (s *Study) logging() *Logging {
	e, log := s.Problem.Evidence, s.in.Log
	if log.Returns == nil {
		return nil
	}
	starts, err := log.Starts(e.Model)
	if err != nil {
		return nil // some episodes start outside the model, which --start allows
	}
	values := s.Problem.PlugInValues(e.Frequencies())
	mdp.Normalize(starts)
	uncut := mdp.Dot(starts, values.Values)
	estimate := uncut
	for _, cut := range log.Cuts(e.Model) {
		estimate -= cut.Weight * valueAfter(e, cut, values.After(max(cut.Steps, 1)-1))
	}
	if mdp.Unbounded(estimate) || mdp.Unbounded(uncut) {
		return nil
	}
	return &Logging{steady(estimate), steady(log.Returns.Mean), steady(log.Returns.Error)}
}

// valueAfter returns what was still to come when an episode was cut.
func valueAfter(e *evidence.Evidence, cut dataset.Cut, values []float64) (value float64) {
	if cut.Next >= 0 {
		return values[cut.Next]
	}
	pair, found := e.Model.FindPair(cut.State, cut.Action)
	if !found || e.Samples(pair) == 0 {
		return values[cut.State]
	}
	for t, end := e.Model.Transitions(pair); t < end; t++ {
		value += e.Counts[t] * values[e.Model.Next[t]]
	}
	return value / e.Samples(pair)
}

// steady drops the digits that depend on the order in which the episodes were added up.
func steady(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 9, 64), 64) // it was just written
	return x
}
