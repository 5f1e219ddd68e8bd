package experiments

import (
	"slices"

	"rmdpx/internal/advice"
	"rmdpx/internal/dataset"
	"rmdpx/internal/evidence"
	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
	"rmdpx/internal/random"
)

// A loggedTrial is a simulated log, taken through the same steps as a user's.
type loggedTrial struct {
	study *advice.Study
	// logging goes on in the states that the log never showed.
	logging mdp.Policy
}

func (e *Experiment) loggedTrial(samples int, stream random.Stream, cache *method.Cache) (mdp.Kernel, *loggedTrial) {
	m := e.domain.model
	truth, steps := e.simulateLog(samples, stream)
	request := advice.Request{
		Discount: m.Discount, Horizon: m.Horizon, MinReturn: e.domain.minReturn,
		Delta: e.Setting.Delta, Alpha: e.domain.concentration, Draws: e.Setting.Draws, Seed: e.seed,
	}
	var in advice.Inputs
	var starts []string
	if !e.data.loggedStart {
		request.Start.Like = m
		for state, p := range m.Initial {
			if p > 0 {
				starts = append(starts, m.States[state])
			}
		}
	}
	if !e.data.bare {
		in.Model = m
	}
	if e.data.baseline {
		in.Baseline = dataset.TableOf(m, e.data.policy)
	}
	in.Log = must(dataset.Collect(m, steps, starts))
	study := must(advice.NewStudy(request, in))
	p := &study.Problem
	p.ObservedSupport, p.MaxIterations, p.Cache = e.Setting.ObservedSupport && !e.data.bare, e.Setting.MaxIterations, cache
	p.SoftWeight = e.Setting.SoftWeight
	return truth, &loggedTrial{study, e.data.policy}
}

// must is for steps that fail only on bad input, which a checked spec cannot make.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (t *Trial) runLogged(m method.Method) Outcome {
	l := t.logged
	answer := l.study.Answer(m)
	actual := t.actual(must(dataset.TableOf(l.study.Problem.Model, answer.Policy).Over(t.truth.Model, l.logging)))
	o := t.judge(answer.Bound, actual)
	o.Iterations, o.Fallbacks = int32(answer.Iterations), int32(answer.Fallbacks)
	o.PriorFree, o.PriorFreeViolated = *answer.PriorFree, actual.below(*answer.PriorFree)
	if answer.Baseline != nil {
		before := t.actual(l.logging)
		gain := trueReturn{actual.value - before.value, actual.slack + before.slack}
		o.Improvement, o.TrueImprovement, o.ImprovementViolated = answer.Baseline.Improvement, gain.value, gain.below(answer.Baseline.Improvement)
	}
	return o
}

// widestSetting returns a setting that needs as many draws, and about as much
// memory, as any trial's. A log can make every pair uncertain, and the start too.
func (e *Experiment) widestSetting() method.Setting {
	s, m := e.Setting, e.domain.model
	if !e.Logged() {
		return s
	}
	widest := evidence.Declare(m, nil)
	if e.data.bare {
		rewards := 1
		if e.data.rewardSD > 0 {
			rewards = min(evidence.MostOutcomes, slices.Max(e.SampleSizes), 1+mdp.MaxTransitions/len(m.Next))
		}
		widest = evidence.Infer(everyOutcome(m, rewards), 0)
	}
	if e.data.loggedStart {
		widest = widest.WithStarts(m.Initial)
	}
	s.Model = widest.Model
	if s.Model != m {
		s.Model.Horizon = m.Horizon
	}
	return s
}

// everyOutcome returns the tally of a log that shows each transition with some rewards.
func everyOutcome(m *mdp.Model, rewards int) evidence.Tally {
	t := evidence.Tally{States: m.States, Actions: m.Actions, Terminal: make([]bool, len(m.States))}
	var paid evidence.Rewards
	for i := range rewards {
		paid.Add(float64(i), 1)
	}
	for state := range m.States {
		t.Terminal[state] = m.Terminal(state)
		for pair, end := m.Pairs(state); pair < end; pair++ {
			for at, last := m.Transitions(pair); at < last; at++ {
				step := evidence.Transition{State: int32(state), Action: m.Action[pair], Next: m.Next[at]}
				t.Entries = append(t.Entries, evidence.Entry{Transition: step, Rewards: paid})
			}
		}
	}
	return t
}
