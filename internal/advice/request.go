// Package advice answers an analyst's question: given this log, which policy
// should I run, and what return can I count on?
package advice

import (
	"cmp"

	"rmdpx/internal/dataset"
	"rmdpx/internal/input"
	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
	"rmdpx/internal/posterior"
	"rmdpx/internal/random"
	"rmdpx/internal/table"
)

// A Request holds an analyst's files and choices. It needs a log or posterior draws.
type Request struct {
	Log, Model, Baseline *table.Source
	Posterior            []table.Source
	// Policy, if set, is certified. Otherwise Method learns one; by default
	// holdout, or percentile on posterior draws.
	Policy *table.Source
	Method string

	Discount, Delta float64
	// Alpha and Draws are 0 for auto.
	Alpha    float64
	Draws    int
	Terminal []string
	Start    dataset.Start
	Seed     uint64
	// Memory is the bytes that may be used.
	Memory float64
}

// A study is a request with its files read.
type study struct {
	Request
	problem  method.Problem
	log      *dataset.Log
	evidence *dataset.Evidence
	warnings []string
}

func (s *study) load() (err error) {
	p := &s.problem
	p.Setting = method.Setting{Delta: s.Delta, Draws: s.Draws, NoCounts: s.Log == nil, MaxIterations: method.DefaultMaxIterations}
	p.Stream, p.Cache = random.Seed(s.Seed), &method.Cache{}
	if s.Model != nil {
		if p.Model, p.Prior, err = dataset.ReadSupport(*s.Model); err != nil {
			return err
		}
	}
	if len(s.Posterior) > 0 {
		if err := s.loadDraws(); err != nil {
			return err
		}
	}
	if p.Model != nil {
		if err := s.checkTerminal(); err != nil {
			return err
		}
	}
	if s.Log != nil {
		if err := s.loadLog(); err != nil {
			return err
		}
	}
	p.Model.Discount = s.Discount
	// Thin data give the return a long lower tail, whose quantile moves by a
	// tenth between seeds at 1,000 draws. Small models can afford more.
	p.FinalDraws = min(10_000, 5_000_000/len(p.Model.Next))
	if p.Posterior != nil {
		return nil
	}
	if p.Prior == nil {
		p.Prior = posterior.FlatPrior(p.Model, s.Alpha)
	} else if s.Alpha != 0 {
		return input.Errorf("--alpha and the prior column of %s both give the prior; keep one", s.Model.Name)
	}
	p.Posterior = posterior.NewDirichlet(p.Prior, p.Counts)
	return nil
}

func (s *study) loadDraws() error {
	if s.Alpha != 0 || s.Draws != 0 {
		return input.Errorf("--alpha and --draws shape rmdpx's own posterior, which --posterior replaces; leave them out")
	}
	p := &s.problem
	draws, err := dataset.ReadDraws(s.Posterior, p.Model)
	if err != nil {
		return err
	}
	p.Model, p.Prior, p.Posterior = draws.Model, nil, draws.Posterior
	p.Draws, p.FixedDraws = draws.Posterior.Count(), true
	if len(draws.Varying) > 0 {
		s.warn("A reward differs between draws at %s, and counts at its lowest. Declare the rewards with --model to fix them.", few(draws.Varying))
	}
	return nil
}

// checkTerminal holds --terminal against a model, which has the last word.
func (s *study) checkTerminal() error {
	m := s.problem.Model
	for _, label := range s.Terminal {
		state, err := dataset.FindState(m, "--terminal", label)
		if err != nil {
			return err
		}
		if !m.Ends(state) {
			return input.Errorf("--terminal names state %q, but the model or the draws go on from it; remove its rows there to make it terminal", label)
		}
	}
	return nil
}

func (s *study) loadLog() (err error) {
	p := &s.problem
	if s.log, err = dataset.ReadLog(*s.Log, p.Model == nil); err != nil {
		return err
	}
	if p.Model == nil {
		s.evidence, err = s.log.Infer(s.Terminal)
	} else {
		s.evidence, err = s.log.Count(p.Model)
	}
	if err != nil {
		return err
	}
	p.Model, p.Counts = s.evidence.Model, s.evidence.Counts
	// Nearly everyone keeps the default seed. On its own it would split every
	// log equally luckily, so the data go into the stream too.
	for _, count := range p.Counts {
		p.Stream = p.Stream.At(int(count))
	}
	s.warnAboutLog()
	return nil
}

func (s *study) readPolicy(src *table.Source) (mdp.Policy, error) {
	policy, unknown, err := dataset.ReadPolicy(*src, s.problem.Model)
	if len(unknown) > 0 {
		s.warn("%s has rows for state %s, which the data do not know; they were not used. Check their spelling.", src.Name, input.List(unknown))
	}
	return policy, err
}

// method returns the method to run, once it is known to be able to.
func (s *study) method() (m method.Method, err error) {
	if s.Policy != nil {
		policy, err := s.readPolicy(s.Policy)
		if err != nil {
			return m, err
		}
		m = method.Given(policy)
	} else {
		fallback := "holdout"
		if s.problem.FixedDraws {
			fallback = "percentile"
		}
		if m, err = method.Find(cmp.Or(s.Method, fallback)); err != nil {
			return m, err
		}
	}
	return m, s.check(m, s.Policy == nil)
}

// check explains why a method cannot run, and may offer another.
func (s *study) check(m method.Method, offer bool) error {
	unmet := m.Check(s.problem.Setting, s.Memory)
	if unmet == nil {
		return nil
	}
	remedy := map[method.Need]string{
		method.NeedsCounts:    "give a LOG",
		method.NeedsDirichlet: "leave out --posterior",
		method.NeedsDraws:     "supply more draws, or raise --delta",
		method.NeedsMemory:    "raise --delta or lower --draws",
	}[unmet.Need]
	if other := method.Fitting(s.problem.Setting, s.Memory); other != "" && offer {
		remedy = "use --method " + other + ", which fits, or " + remedy
	}
	return input.Errorf("%s; %s", unmet.Reason, remedy)
}
