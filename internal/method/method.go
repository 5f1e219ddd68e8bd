// Package method turns data about an MDP into a policy and a lower bound on
// its return. Each method has a file of its own and a line in the table.
package method

import (
	"slices"

	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/posterior"
)

// table lists the methods. Figures style a method by its place here, so new
// ones go at the end.
var table = []Method{
	mean,
	hoeffding,
	hoeffdingMonotone,
	bci,
	rsvf,
	clopperPearson,
	valueAtRisk,
	percentile,
	holdout,
	crossfit,
	replay,
	weightedL1,
	weightedLInf,
	softRobust,
}

// A Method is one way from a Problem to a Result.
type Method struct {
	Name string
	// Guarantee says when the bound holds, in a sentence.
	// "{confidence}" stands for 1 − δ.
	Guarantee string
	// Solve may be called once Check has passed.
	Solve func(*Problem) Result

	needsCounts, needsDirichlet bool
	// tail gives the quantile the method takes of posterior draws; nil if none.
	tail func(m *mdp.Model, delta float64) float64
	// splits marks a method that takes its quantile on draws that served nothing else, and
	// streams one that never holds them all at once.
	splits, streams bool
	// approximates marks one that chooses without draws where they are tooLargeToHold.
	approximates bool
	// proves marks a method that assumes nothing of the states that a log does not show.
	proves bool
}

// A Result is a method's answer.
type Result struct {
	Policy mdp.Policy
	// Values are the robust values, for the methods that have them.
	Values []float64
	// Bound is the return that Policy can be counted on for.
	Bound float64
	// Iterations and Fallbacks are RSVF's rounds, and its pairs that ended on
	// their BCI set.
	Iterations, Fallbacks int

	// fresh and unused, if set, are draws and samples that had no part in choosing Policy.
	fresh  posterior.Sequence
	unused mdp.Counts
	// refits, if set, are the policies that the method chose in the folds.
	refits []mdp.Policy
	// given says that Policy came from elsewhere, and played, if set, holds its replayed episodes.
	given  bool
	played *played
	// returns, if set, are the drawn returns of which Bound is a quantile, and
	// allowance is what that was lowered by for the choice of Policy.
	returns   []float64
	allowance float64
}

// AllowsUnseenStates reports whether the bound holds where a log does not show every state.
func (m Method) AllowsUnseenStates() bool { return m.proves }

// Names lists the methods.
func Names() []string {
	names := make([]string, len(table))
	for i, m := range table {
		names[i] = m.Name
	}
	return names
}

// Find returns the method with the name.
func Find(name string) (Method, error) {
	i := slices.Index(Names(), name)
	if i < 0 {
		return Method{}, input.Errorf("there is no method %q; %s", name, input.Choices(name, Names()))
	}
	return table[i], nil
}

// The guarantees that several methods share.
const (
	frequentist = "It holds for at least {confidence} of datasets, whatever the true transition probabilities are."
	bayesian    = "It holds with probability {confidence} under the posterior, so only as far as the prior is right."
)
