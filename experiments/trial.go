package experiments

import (
	"math"
	"slices"

	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
	"rmdpx/internal/random"
	"rmdpx/internal/robust"
)

// An Outcome is how one method fared on one simulated dataset.
type Outcome struct {
	// Estimate is the method's bound. PolicyReturn is the true return of its
	// policy, and OptimalReturn that of the best one.
	Estimate, PolicyReturn, OptimalReturn float64
	// PriorFree is the prior-free bound of the method's policy, in a Logged run.
	PriorFree float64
	// Improvement is the bound on the policy's gain over the logging policy,
	// and TrueImprovement the real gain, in a run with a Baseline.
	Improvement, TrueImprovement float64
	Iterations, Fallbacks        int32
	// Violated says that the estimate is above PolicyReturn, beyond rounding.
	// The other two say the same of their bounds.
	Violated, PriorFreeViolated, ImprovementViolated bool
}

// Regret is the paper's ξ, the estimate's distance from the optimal return.
func (o Outcome) Regret() float64 { return math.Abs(o.OptimalReturn - o.Estimate) }

// PolicyLoss is what the method's policy gives up against the best.
func (o Outcome) PolicyLoss() float64 { return o.OptimalReturn - o.PolicyReturn }

// A Trial is one dataset, of the same number of samples from every pair.
type Trial struct {
	problem method.Problem
	truth   robust.Point
	best    robust.Solution
}

// Trial simulates a dataset. Its random streams are keyed by the seed, the
// size and the repetition alone, so it is the same in any run that holds it.
// The cache must not be in use by another trial.
func (e *Experiment) Trial(samples, repetition int, cache *method.Cache) *Trial {
	stream := random.Seed(e.seed).At(samples).At(repetition)
	data := e.domain.simulate(e.fromPrior, samples, stream)
	truth := robust.Point{Model: e.Setting.Model, Kernel: data.truth}
	return &Trial{
		problem: method.Problem{Setting: e.Setting, Counts: data.counts, Posterior: data.posterior, Stream: stream, Cache: cache},
		truth:   truth,
		best:    robust.Solve(truth.Model, truth, robust.Options{}),
	}
}

// Run applies a method to the dataset, and holds its answer against the truth.
func (t *Trial) Run(m method.Method) Outcome {
	result, model := m.Solve(&t.problem), t.truth.Model
	own := t.best
	if !slices.Equal(result.Policy, own.Policy) {
		own = robust.Solve(model, t.truth, robust.Options{Policy: result.Policy})
	}
	optimal, actual := trueReturn(model, t.best), trueReturn(model, own)
	return Outcome{
		Estimate: result.Bound, PolicyReturn: min(actual, optimal), OptimalReturn: optimal,
		Violated:   result.Bound > actual+own.Error+1e-9*math.Abs(actual),
		Iterations: int32(result.Iterations), Fallbacks: int32(result.Fallbacks),
	}
}

func trueReturn(m *mdp.Model, s robust.Solution) float64 { return m.Return(s.Values) + s.Error/2 }
