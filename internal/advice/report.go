package advice

import (
	"fmt"
	"strings"

	"rmdpx/internal/mdp"
	"rmdpx/internal/method"
	"rmdpx/internal/robust"
)

// A Report is the answer to a Request.
type Report struct {
	Model  *mdp.Model
	Policy mdp.Policy
	Method string
	// Bound is the return to count on, and Guarantee says when it holds.
	Bound     float64
	Guarantee string
	// PriorFree is the policy's worst return over the Clopper-Pearson box; nil without a log.
	PriorFree *float64
	// Estimate is the policy's return if the data's frequencies were the truth.
	Estimate float64
	// Data and Start describe what the answer rests on.
	Data, Start string
	Baseline    *method.Comparison
	Warnings    []string
}

// Advise learns or certifies a policy. All input is checked before the work begins.
func Advise(request Request) (*Report, error) {
	s := &study{Request: request}
	if err := s.load(); err != nil {
		return nil, err
	}
	p := &s.problem
	start, err := s.Start.Apply(p.Model, s.log)
	if err != nil {
		return nil, err
	}
	chosen, err := s.method()
	if err != nil {
		return nil, err
	}
	var baseline mdp.Policy
	if s.Baseline != nil {
		if baseline, err = s.readPolicy(s.Baseline); err != nil {
			return nil, err
		}
		if err := s.check(method.Given(baseline), false); err != nil {
			return nil, err
		}
	}

	result, plugIn := chosen.Solve(p), p.PlugIn()
	values := robust.Solve(p.Model, robust.Point{Model: p.Model, Kernel: plugIn}, robust.Options{Policy: result.Policy}).Values
	report := &Report{
		Model: p.Model, Policy: result.Policy, Method: chosen.Name, Bound: result.Bound,
		Guarantee: strings.ReplaceAll(chosen.Guarantee, "{confidence}", Confidence(s.Delta)),
		Estimate:  p.Model.Return(values), Data: s.describeData(), Start: start,
	}
	if p.Model.Open && chosen.Name != "mean" {
		report.Guarantee = strings.TrimSuffix(report.Guarantee, ".") + "; it also takes the log to show every state and the lowest reward."
	}
	if s.log != nil {
		bound := p.PriorFreeBound(result.Policy)
		report.PriorFree = &bound
		s.warnAboutThinPairs(result.Policy, plugIn, values)
	}
	if baseline != nil {
		comparison := p.Compare(result, baseline)
		report.Baseline = &comparison
	}
	report.Warnings = s.warnings
	return report, nil
}

// Confidence writes 1 − δ as a percentage.
func Confidence(delta float64) string { return fmt.Sprintf("%.13g%%", 100*(1-delta)) }

func (s *study) describeData() string {
	m, states, pairs := s.problem.Model, 0, 0
	for state := range m.States {
		if lo, hi := m.Pairs(state); m.Decides(state) {
			states, pairs = states+1, pairs+hi-lo
		}
	}
	var parts []string
	if s.log != nil {
		parts = append(parts, fmt.Sprintf("%.0f transitions", s.log.Samples))
	}
	if s.problem.FixedDraws {
		parts = append(parts, fmt.Sprintf("%d posterior draws", s.problem.Draws))
	}
	return fmt.Sprintf("%s; %d states with %d actions in all", strings.Join(parts, ", "), states, pairs)
}
