package method

import (
	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
	"rmdpx/internal/posterior"
	"rmdpx/internal/random"
	"rmdpx/internal/robust"
	"rmdpx/internal/work"
)

// A Setting is all that is fixed before the data are seen.
type Setting struct {
	Model *mdp.Model
	// Delta is δ, the probability with which a bound may fail.
	Delta float64
	// Prior holds the Dirichlet concentrations by transition; nil for other priors.
	Prior []float64
	// StatedPrior says that the user stands behind Prior, so that a comparison may rest on it.
	StatedPrior bool
	// Draws is the number of posterior draws. Zero lets each method take as
	// many as its own tail calls for, so that no method's answer depends on
	// which others are run.
	Draws int
	// FinalDraws raises that automatic number for the quantile of the return
	// that is reported, which makes it depend less on the seed.
	FinalDraws int
	// FixedDraws says that the draws were made elsewhere, and no more can be had.
	FixedDraws bool
	// NoCounts says that there is a posterior but no log.
	NoCounts bool

	// ObservedSupport confines the Hoeffding sets to successors seen in the
	// data. This is the paper's Good-Turing variant, and it voids the proof.
	ObservedSupport bool
	// MaxIterations is the number of RSVF rounds before the BCI fallback.
	MaxIterations int
	// SoftWeight is β, the weight that soft-robust gives the CVaR.
	SoftWeight float64
}

// DefaultMaxIterations is the usual Setting.MaxIterations.
const DefaultMaxIterations = 20

// A Problem is a Setting with its data. It is not safe for concurrent use.
type Problem struct {
	Setting
	// Evidence is on the setting's model.
	Evidence  *evidence.Evidence
	Posterior posterior.Posterior
	// Stream must differ from one dataset to the next. Holdout splits counts,
	// not rows, so one stream would favour the same half in all of them.
	Stream random.Stream
	// Cache may be handed from one problem to the next, to reuse its memory.
	Cache *Cache
	// Baseline, if set, is the policy to improve on.
	Baseline *Baseline

	// Crew, if set, shares the work. It changes no answer.
	Crew *work.Crew

	halves []fold // as they are dealt
}

// A Cache keeps the draws last used, so that methods share them.
type Cache struct {
	sequence    posterior.Sequence
	held, batch posterior.Draws
}

func (s Setting) drawsFor(tail float64) int {
	if s.Draws > 0 {
		return s.Draws
	}
	return posterior.AutoDraws(tail)
}

// finalDraws returns the number of draws for a quantile that is reported.
func (s Setting) finalDraws(count int) int {
	if s.Draws == 0 {
		return max(count, s.FinalDraws)
	}
	return count
}

// sequence names the draws for a quantile at the tail.
func (p *Problem) sequence(tail float64) posterior.Sequence {
	return posterior.Sequence{Posterior: p.Posterior, Stream: p.Stream.For("draws"), Count: p.drawsFor(tail)}
}

// hold returns the sequence's draws of all pairs. They last until the next call.
func (p *Problem) hold(s posterior.Sequence) *posterior.Draws {
	if p.Cache.sequence != s {
		p.Cache.sequence = s
		p.Cache.held.Crew = p.Crew
		p.Cache.held.Load(p.Model, p.Model.Uncertain(), s)
	}
	return &p.Cache.held
}

// quantile returns the nature that answers with the draws' lower quantile.
func (p *Problem) quantile(draws *posterior.Draws, tail float64) *robust.Quantile {
	return robust.NewQuantile(p.Model, draws, max(1, posterior.Rank(tail, draws.Count())))
}

// solve is robust.Solve on the evidence's model, where unseen outcomes lead to
// the worst state, and only logged actions may be chosen.
func solve(e *evidence.Evidence, nature robust.Nature, options robust.Options) robust.Solution {
	options.Trap, options.Barred, options.Lost = e.Trap, e.Unlogged, e.Lost
	return robust.Solve(e.Model, nature, options)
}

// watched returns the options for a solve that has the crew to itself.
func (p *Problem) watched(stage string) robust.Options {
	return robust.Options{Crew: p.Crew, Stage: p.Crew.Begin(stage, robust.Units)}
}

// against returns the best policy against a nature, and its robust return.
func (p *Problem) against(nature robust.Nature) Result {
	solution := solve(p.Evidence, nature, p.watched("solving"))
	return Result{Policy: solution.Policy, Values: solution.Values, Bound: p.worstReturn(nature, solution.Values)}
}

// worstReturn is p₀·v, with nature choosing p₀ too if the starts are samples.
func (p *Problem) worstReturn(nature robust.Nature, v []float64) float64 {
	pair, sampled := p.Evidence.Start()
	if !sampled {
		return p.Model.Return(v)
	}
	z := p.Evidence.StartValues(v)
	return nature.Worst(pair, z, make([]float64, len(z)))
}

// pairTail is δ/U, each uncertain pair's share of δ under a union bound.
func pairTail(m *mdp.Model, delta float64) float64 {
	return delta / float64(max(1, len(m.Uncertain())))
}
